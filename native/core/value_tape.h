// The value tape: one batch of values, in the form that JS builds fastest. src/native/records.ts is its other half.
//
// A value is one 32-bit word, with a tag in its two lowest bits:
//
//   kInteger   the 30-bit integer itself
//   kDouble    an index in `doubles`
//   kSlot      an index in the batch's JS array of ready values: the literals, then strings
//   kRecord    an index in `words`, where a container's record starts
//
// A record is a builder's number and that builder's input:
//
//   kIntegers, kNumbers or kValues, length, items…       an array
//   kFirstLayout + a layout's id, values…                an object
//   kPairs, a layout's id, length, that layout's values, then key, value, key, value…
//   kShape, a schema's shape, kAllFields or a mask of fields, their values…
//   kShape, a schema's shape, kNumberedFields, length, field number, value, field number, value…
//
// Children are written before their parents, so a container is a record only if it ends in the batch it began in,
// with little nesting below it. Any other is *spilled*: commands tell JS to open it, add parts to it, and close it.
// The documents themselves are the items of a list that is always open.
#pragma once

#include "core/hash.h"
#include "core/layouts.h"
#include "core/tokens.h"

namespace jsonlane {

using Word = uint32_t;

enum Tag : Word { kInteger, kDouble, kSlot, kRecord };
enum Builder : Word { kIntegers, kNumbers, kValues, kPairs, kShape, kFirstLayout };

// A command is three words: one of these and two arguments.
enum Command : Word {
  kOpenArray,
  kOpenObject,  // id of the layout that its first values have
  kPart,        // an array of further items, or of further keys and values
  kClose,
  kCloseShape,  // a schema's shape: the array was its field numbers and values
  kAbandon,     // all open containers. With 1, the document was spilled: if none is open, it is the last value
  kDefine,      // layout id, an array of its keys
  kCompile,     // layout id: it is hot
  kForget,      // all layouts
};

inline constexpr Word kAllFields = ~Word{0};
inline constexpr Word kNumberedFields = kAllFields - 1;

JSONLANE_INLINE constexpr Word make_word(Tag tag, size_t payload) { return static_cast<Word>(payload << 2) | tag; }

// A batch ends at the first window's end at which it has passed one of these.
inline constexpr size_t kBatchWords = 16384;
inline constexpr size_t kBatchSlots = 2048;
inline constexpr size_t kBatchBytes = size_t{512} << 10;

// What a window or the end of a batch can add is bounded, so that the sink need not check for room.
inline constexpr size_t kMaxFrames = 64;
inline constexpr size_t kMaxLateKeys = (kMaxFrames + 1) * LayoutTree::kMaxKeys;  // defined after their window
inline constexpr size_t kMaxPending = kBatchWords + Tokens::kCapacity;
inline constexpr size_t kMaxSlots = kBatchSlots + Tokens::kCapacity + kMaxLateKeys;

// The part of a batch that JS reads in place.
struct TapeMemory {
  double doubles[kMaxPending];
  Word words[kBatchWords + 6 * Tokens::kCapacity + 2 * kMaxLateKeys];
  Word commands[kBatchWords + 12 * Tokens::kCapacity];
  Word notes[kMaxSlots];  // see binding/slots.h
};

enum class SlotKind : uint8_t {
  kString,  // the text between quotes, to be unescaped
  kSource,  // text to be kept as written
  kBigInt,
  kGiven,  // JS has the value: the next result of `parseNumber`
};

struct Slot {
  const uint8_t* text;
  uint64_t head;
  uint64_t tail;
  uint32_t size;
  SlotKind kind;
  bool in_layout;  // `text` is in the layout tree, and not in the document
};

// null, false, true, and the two blocks that short strings are cut from. Once cut, the first of those marks a failure.
inline constexpr size_t kFailedSlot = 3;
inline constexpr size_t kFirstSlot = 5;

// The array index that the text between a key's quotes spells, or -1. JS objects keep those apart from other keys.
int64_t array_index(const uint8_t* p, const uint8_t* end);

// What becomes of integers outside ±(2^53 - 1).
enum class BigInts : uint8_t { kDouble, kBigInt, kString };

// An open container that has not been spilled.
struct Frame {
  Word* first;     // its first word in `pending`
  Layout* outer;   // the layout of what holds it
  Layout* prefix;  // of an object: the layout it had when it went loose. Null for an array
};

// The fields that change with nearly every token. The sink works on a copy.
struct TapeCursor {
  Word* top;     // in `pending`
  Word* out;     // in `words`
  double* real;  // in `doubles`
  Frame* frame;
  Layout* layout;  // of the innermost object; inside an array, of the object around it
  Word tags;       // the pending words of the innermost array, or-ed
};

// Writes batches into memory that it does not own. Slots point into the text, which must stay put until they have been
// read. Not thread-safe.
class ValueTape {
 public:
  explicit ValueTape(TapeMemory& tape_memory) : memory(tape_memory) {}

  // Starts a batch. No container is open, other than spilled ones.
  void begin_batch();

  // In a batch of several documents: marks where one starts, and takes back what there is of it.
  void begin_document() {
    document_ = cursor.top;
    is_document_spilled_ = false;
  }
  void abandon_document();

  // Ends a batch that will not be built.
  void keep_only_layouts();

  bool is_full() const {
    return distance(memory.words, cursor.out) + distance(pending, cursor.top) >= kBatchWords ||
           slot_count >= kBatchSlots || command_words >= kBatchWords;
  }

  // Whether the batch is exactly one whole document, `pending[0]`, which JS can then build with less ado.
  bool is_one_value() const { return cursor.frame == frames && cursor.top == pending + 1 && !has_spilled; }

  // Hands every open container and pending value to JS. A batch ends with this, unless it is one value.
  void spill();

  // The word for a string. Equal strings of a batch mostly share a slot.
  JSONLANE_INLINE Word add_string(const uint8_t* text, size_t size, const uint8_t* limit, bool in_layout = false) {
    const Sample sample(text, size, limit);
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
        return make_word(kSlot, recent);
      }
    }
    recent = static_cast<uint16_t>(slot_count);
    slots[slot_count] = {text, sample.head, sample.tail, static_cast<uint32_t>(size), SlotKind::kString, in_layout};
    return make_word(kSlot, slot_count++);
  }

  // The word for a slot of any other kind.
  Word add_slot(SlotKind kind, const uint8_t* begin, const uint8_t* end);

  // The rare paths of the sink. They work on `cursor`.
  void add_unexpected_key(const uint8_t* begin, const uint8_t* end, const uint8_t* limit);
  void close_unusual_object();
  void close_spilled(Command close = kClose, Word shape = 0);

  static constexpr uint32_t kHotUses = 32;

  TapeMemory& memory;
  LayoutTree layouts;
  BigInts big_ints = BigInts::kDouble;
  TapeCursor cursor{};
  size_t slot_count = kFirstSlot;
  size_t command_words = 0;
  bool has_spilled = false;      // in this batch
  Frame frames[kMaxFrames + 1];  // [0] stands for the innermost spilled container
  Word pending[kMaxPending + 8];
  Slot slots[kMaxSlots];

 private:
  static constexpr size_t kRecentStrings = 4096;

  void command(Command name, Word first = 0, Word second = 0);
  void add_part(const Word* first, const Word* last);
  void introduce(Layout* layout);

  Word* document_ = nullptr;
  bool is_document_spilled_ = false;
  uint16_t recent_[kRecentStrings] = {};  // slots by hash; stale entries are harmless, as each hit is compared
};

}  // namespace jsonlane
