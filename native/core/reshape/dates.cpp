#include "core/reshape/conversions.h"

namespace jsonlane::reshape {
namespace {

constexpr int kMinutesInDay = 24 * 60;

struct Date {
  int days_in_month() const {
    if (month == 2) return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) ? 29 : 28;
    return month == 4 || month == 6 || month == 9 || month == 11 ? 30 : 31;
  }

  void go_forward() {
    if (++day <= days_in_month()) return;
    day = 1;
    if (++month <= 12) return;
    month = 1;
    ++year;
  }

  void go_back() {
    if (--day >= 1) return;
    if (--month < 1) {
      month = 12;
      --year;
    }
    day = days_in_month();
  }

  int year = 0;
  int month = 0;
  int day = 0;
};

// The rest of the text, in minutes east of Greenwich.
bool read_offset(Cursor& in, int& offset) {
  offset = 0;
  if (in.take("Z") || in.take("z")) return in.rest.empty();
  const bool is_west = in.take("-");
  int hours = 0;
  int minutes = 0;
  if (!(is_west || in.take("+")) || !in.take_number(2, hours)) return false;
  if ((in.take(":") || !in.rest.empty()) && !in.take_number(2, minutes)) return false;
  offset = (is_west ? -1 : 1) * (60 * hours + minutes);
  return in.rest.empty() && hours < 24 && minutes < 60;
}

void add_two_digits(std::string& out, std::string_view before, int number) {
  out += before;
  out += static_cast<char>('0' + number / 10);
  out += static_cast<char>('0' + number % 10);
}

}  // namespace

bool convert_date(std::string_view text, std::string& utc) {
  Cursor in{text};
  Date date;
  int hour = 0;
  int minute = 0;
  int second = 0;
  int offset = 0;
  if (!in.take_number(4, date.year)) return false;
  const bool is_extended = in.take("-");
  if (!in.take_number(2, date.month) || in.take("-") != is_extended || !in.take_number(2, date.day)) return false;
  if (!in.take("T") && !(is_extended && (in.take("t") || in.take(" ")))) return false;
  if (!in.take_number(2, hour) || in.take(":") != is_extended || !in.take_number(2, minute)) return false;
  std::string_view fraction;
  if (is_extended ? in.take(":") : in.is_at_digit()) {
    if (!in.take_number(2, second)) return false;
    if (in.take(".") || in.take(",")) {
      fraction = in.take_digits();
      if (fraction.empty()) return false;
    }
  }
  if (!read_offset(in, offset) || hour > 23 || minute > 59 || second > 60) return false;
  if (date.month < 1 || date.month > 12 || date.day < 1 || date.day > date.days_in_month()) return false;

  int minutes = 60 * hour + minute - offset;
  if (minutes < 0) date.go_back();
  if (minutes >= kMinutesInDay) date.go_forward();
  minutes = (minutes + kMinutesInDay) % kMinutesInDay;
  if (date.year < 0 || date.year > 9999) return false;

  utc.clear();
  add_two_digits(utc, "", date.year / 100);
  add_two_digits(utc, "", date.year % 100);
  add_two_digits(utc, "-", date.month);
  add_two_digits(utc, "-", date.day);
  add_two_digits(utc, "T", minutes / 60);
  add_two_digits(utc, ":", minutes % 60);
  add_two_digits(utc, ":", second);
  if (!fraction.empty()) utc.append(".").append(fraction);
  utc += 'Z';
  return true;
}

}  // namespace jsonlane::reshape
