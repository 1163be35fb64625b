// Reading columns of plain numbers straight out of tidy delimited text. O(bytes).
#pragma once

#include <string_view>

#include "numbers/scaling.hpp"

namespace haversack {

// The end of the quoted cell that opens at `at`. A doubled quote does not close it.
inline const char* past_quotes(const char* at, const char* end) {
  while (at != end && *at == '"') {
    at = std::find(at + 1, end, '"');
    if (at != end) ++at;
  }
  return at;
}

// `columns` has an entry for each column of the table, null for those to skip. A space as the delimiter means
// any run of blanks. Gives up, returning false, on anything that a careful reader might see otherwise.
inline bool scan_columns(std::string_view text, char delimiter, std::span<Decimals* const> columns) {
  const bool blanks = delimiter == ' ';
  const auto is_blank = [=](char each) { return each == ' ' || (blanks && each == '\t'); };
  const char *at = text.data(), *const end = at + text.size();
  for (; at < end; ++at) {
    if (*at == '\n') continue;
    for (size_t column = 0; column < columns.size(); ++column) {
      if (column && !blanks) {
        if (at == end || *at != delimiter) return false;
        ++at;
      }
      while (at != end && is_blank(*at)) ++at;
      const char *first = at, *last;
      if (!blanks && at != end && *at == '"') {
        at = past_quotes(at, end);
        if (at == end) return false;  // the text ends in a line end, so this quote was never closed
        if (std::find(first, at, '\n') != at) return false;  // perhaps a stray quote
        ++first;
        last = at - 1;
      } else if (blanks) {
        while (at != end && *at > ' ' && *at < 127) ++at;
        if (at == first) return false;
        last = at;
      } else {
        while (at != end && *at != delimiter && *at != '\n') ++at;
        last = at;
      }
      if (columns[column] && !columns[column]->add(first, last)) return false;
    }
    while (blanks && at != end && is_blank(*at)) ++at;
    if (at == end || *at != '\n') return false;
  }
  return true;
}

}  // namespace haversack
