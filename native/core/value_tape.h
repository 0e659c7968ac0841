// The value tape: one batch of values, in the form that JS builds fastest. src/native/assembler.ts is its other half.
//
// A value is one 32-bit word, with a tag in its two lowest bits:
//
//   kInteger   the 30-bit integer itself
//   kDouble    an index in `doubles`
//   kPlace     an index in the batch's JS array of ready values: literals, strings, and the containers built so far
//
// The tape is a list of records, which JS carries out in order. Each is `kind | target << 16`, a length, and that many
// words. A container comes after those that it holds, and its target is the place that it is to take:
//
//   kIntegers, kValues      the items of an array
//   kNumbers                the same, as the first of a run of `doubles`, and a count
//   kFirstLayout + an id    the values of an object with that layout
//   kPairs                  the values of a layout, then key, value, key, value…, then the layout's id
//   kTable                  the same, for an object that is likely to be a dictionary
//   kShape                  a schema's shape, kAllFields or a mask of fields, and their values; or a shape,
//                           kNumberedFields, and field number, value, field number, value…
//
// A container that is still open when its batch ends is *spilled*: JS gathers its words in parts, and joins them.
// The documents of a stream are the parts of a list that is always open.
//
//   kFirstPart, kPart       an array, whose kind is the target. The first part opens a container
//   kJoin                   the kind of record that the container would have been, and its layout or shape
//   kAbandon                drops the spilled containers
//   kDefine                 the parent and the last key of the layout whose id is the target
//   kForget                 drops all layouts
#pragma once

#include <span>

#include "core/buffer.h"
#include "core/hash.h"
#include "core/layouts.h"
#include "core/tokens.h"

namespace jsonlane {

using Word = uint32_t;

enum Tag : Word { kInteger, kDouble, kPlace };

enum Record : Word {
  kIntegers,
  kNumbers,
  kValues,
  kPairs,
  kTable,
  kShape,
  kFirstPart,
  kPart,
  kJoin,
  kAbandon,
  kDefine,
  kForget,
  kFirstLayout,
};

inline constexpr Word kAllFields = ~Word{0};
inline constexpr Word kNumberedFields = kAllFields - 1;

JSONLANE_INLINE constexpr Word make_word(Tag tag, size_t payload) { return static_cast<Word>(payload << 2) | tag; }

// A batch ends at the first window's end at which it has passed one of these.
inline constexpr size_t kBatchWords = 16384;  // counting pending words, doubles and open containers
inline constexpr size_t kBatchSlots = 2048;
inline constexpr size_t kBatchBytes = size_t{512} << 10;

// What the last window and the end of a batch can add is bounded, so that the sink need not check for room. Each token
// of that window, and each thing counted before it, adds at most two doubles and eight words. A token adds at most one
// place, and all earlier places but those of slots took two words.
inline constexpr size_t kMaxPending = kBatchWords + Tokens::kCapacity;
inline constexpr size_t kMaxSlots = kBatchSlots + Tokens::kCapacity;
static_assert(kMaxSlots + kBatchWords < 1 << 16, "a place has to fit a record's target");

// The part of a batch that JS reads in place.
struct TapeMemory {
  Word notes[3 * kMaxSlots];  // see binding/slots.h
  double doubles[2 * kMaxPending];
  Word words[8 * kMaxPending];
};

enum class SlotKind : uint8_t {
  kString,  // the text between quotes, to be unescaped
  kSource,  // text to be kept as written
  kBigInt,
  kGiven,  // JS has the value: the next result of `parseNumber`
};

// A piece of text that is to become the value at a place.
struct Slot {
  const uint8_t* text;
  uint64_t head;
  uint64_t tail;
  uint32_t size;
  uint16_t place;
  SlotKind kind;
  bool in_layout;  // `text` is in the layout tree, and not in the document
};

// A batch that has ended. Its words and doubles are in a TapeMemory.
struct Batch {
  std::span<const Slot> slots;
  size_t word_count;
  size_t place_count;
};

// The first places are null, false, true, and a mark for a document that failed.
inline constexpr size_t kFailedPlace = 3;
inline constexpr size_t kFirstPlace = 4;

// The array index that the text between a key's quotes spells, or -1. JS objects keep those apart from other keys.
int64_t array_index(const uint8_t* p, const uint8_t* end);

// What becomes of integers outside ±(2^53 - 1).
enum class BigInts : uint8_t { kDouble, kBigInt, kString };

// An open container.
struct Frame {
  Word* first;    // its first word in `pending`, unless it is spilled
  Layout* outer;  // the layout of what holds it

  // Only of an object that has gone loose.
  Layout* prefix;  // the layout it had then; else null
  KeyPath path;    // of its first LayoutTree::kMaxKeys keys
  uint16_t count;  // of those
  bool is_novel;   // the path had not been seen
};

// The fields that change with nearly every token. The sink works on a copy.
struct TapeCursor {
  Word* top;       // in `pending`
  double* real;    // in `doubles`
  Layout* layout;  // of the innermost object; inside an array, of the object around it
  Word tags;       // the pending words of the innermost array, or-ed

  // A copy of the whole would go through vector registers, and wait for the fields' own stores to finish.
  JSONLANE_INLINE void assign(const TapeCursor& from) {
    top = from.top;
    real = from.real;
    layout = from.layout;
    tags = from.tags;
  }
};

// Writes batches into memory that it does not own. Slots point into the text, which must stay put until they have been
// read. Not thread-safe.
class ValueTape {
 public:
  explicit ValueTape(TapeMemory& tape_memory);

  // Forgets any containers that are open.
  void reset() {
    frame = floor = frames_.data();
    cursor.layout = layouts.loose();
  }

  // Starts a batch. No container is open, other than spilled ones.
  void begin_batch();

  // In a batch of several documents: marks where one starts, and takes back what there is of it.
  void begin_document() { document_ = cursor.top; }
  void abandon_document();

  // Ends a batch that will not be built.
  void keep_only_layouts();

  size_t word_count() const { return distance(memory->words, out); }

  Batch batch() const { return {{slots, slot_count}, word_count(), place_count}; }

  // Between two batches: the next ones are to be written here.
  void move_to(TapeMemory& other) {
    out = other.words + word_count();
    memory = &other;
  }

  bool is_full() const {
    const size_t open = distance(pending, cursor.top) + distance(floor, frame);
    return word_count() + distance(memory->doubles, cursor.real) + open >= kBatchWords || slot_count >= kBatchSlots;
  }

  // Hands every pending value to JS. A batch ends with this, unless it ends its only document, which is `pending[0]`.
  void spill();

  // Call this before a window, which can open a container with each token.
  JSONLANE_INLINE void make_room(size_t tokens) {
    if (JSONLANE_UNLIKELY(distance(frames_.data(), frame) + tokens >= frames_.capacity())) grow_frames(tokens);
  }

  // The word for a string. Equal strings of a batch mostly share a slot.
  JSONLANE_INLINE Word add_string(const uint8_t* text, size_t size, const Sample& sample, bool in_layout = false) {
    uint16_t& recent = recent_[sample.hash % kRecentStrings];
    if (recent < slot_count) {
      Slot& slot = slots[recent];
      if (slot.head == sample.head && slot.tail == sample.tail && slot.size == size &&
          (size <= 16 || std::memcmp(slot.text + 8, text + 8, size - 16) == 0)) {
        // A layout outlives the document, so its key must not be read from bytes that another thread could change.
        if (in_layout) {
          slot.text = text;
          slot.in_layout = true;
        }
        return make_word(kPlace, slot.place);
      }
    }
    recent = static_cast<uint16_t>(slot_count);
    const auto place = static_cast<uint16_t>(place_count++);
    slots[slot_count++] = {text,  sample.head,       sample.tail, static_cast<uint32_t>(size),
                           place, SlotKind::kString, in_layout};
    return make_word(kPlace, place);
  }

  JSONLANE_INLINE Word add_string(const uint8_t* text, size_t size, const uint8_t* limit) {
    return add_string(text, size, Sample(text, size, limit));
  }

  // The word for a slot of any other kind.
  Word add_slot(SlotKind kind, const uint8_t* begin, const uint8_t* end);

  // Writes the first two words of a record, and returns where its others go.
  JSONLANE_INLINE Word* add_record(Word kind, size_t target, size_t length) {
    Word* const record = out;
    record[0] = kind | static_cast<Word>(target << 16);
    record[1] = static_cast<Word>(length);
    out = record + 2 + length;
    return record + 2;
  }

  // The index in `doubles` of a run with the values of these words, which are numbers and not all integers.
  // If any is an integer, no double but theirs may have been written since the first: that holds inside an array.
  JSONLANE_INLINE Word run_of(const Word* first, const Word* last, double*& real) const {
    // Doubles are numbered in order, so there is no integer between two that are as far apart as their numbers.
    const bool is_run = (first[0] & last[-1] & kDouble) != 0 && (last[-1] - first[0]) / 4 + 1 == distance(first, last);
    return is_run ? first[0] >> 2 : copy_run(first, last, real);
  }

  // The same for any numbers, by writing them anew.
  JSONLANE_INLINE Word copy_run(const Word* first, const Word* last, double*& real) const {
    copy_numbers(first, last, real);
    real += last - first;
    return static_cast<Word>(distance(memory->doubles, real) - distance(first, last));
  }

  // Ends the innermost container, whose words began at `first`, and whose record has been written.
  JSONLANE_INLINE void leave(Word* first, TapeCursor& at) {
    *first = make_word(kPlace, place_count++);
    at.top = first + 1;
    at.tags = kPlace;
    at.layout = frame->outer;
    --frame;
  }

  // The rare paths of the sink. They work on `cursor`.
  void add_unexpected_key(const uint8_t* begin, const uint8_t* end, const uint8_t* limit);
  void close_unusual_object();
  void close_spilled(Word kind, Word argument = 0);

  TapeMemory* memory;
  LayoutTree layouts;
  BigInts big_ints = BigInts::kDouble;
  TapeCursor cursor{};
  Word* out;               // in `words`
  Frame* frame = nullptr;  // of the innermost container
  Frame* floor = nullptr;  // of the innermost spilled one. The first frame stands for the list of documents
  size_t slot_count = 0;
  size_t place_count = kFirstPlace;
  Word pending[kMaxPending + 8];
  Slot slots[kMaxSlots];

 private:
  static constexpr size_t kRecentStrings = 4096;

  void grow_frames(size_t tokens);
  void renew_layouts();
  void copy_numbers(const Word* first, const Word* last, double* to) const;
  void add_parts(Record kind, const Word* first, const Word* last);
  Word add_key(const uint8_t* key, size_t size, const Sample& sample, bool in_layout);
  void define(const Layout& layout);

  Buffer<Frame> frames_;
  Word* document_ = nullptr;
  size_t novelty_ = 0;                    // how many objects have had new sequences of keys, lately
  uint16_t recent_[kRecentStrings] = {};  // slots by hash; stale entries are harmless, as each hit is compared
};

}  // namespace jsonlane
