// Measuring a text before anything is built from it. O(bytes).
#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "support/integers.hpp"

namespace haversack {

struct TableExtent {
  size_t rows = 0, columns = 0;  // up to the last cell that holds something
  size_t longest_row = 0;        // in cells, empty ones included
};

// A space as the delimiter means any run of blanks. The text need not be well formed.
inline TableExtent table_extent(std::string_view text, char delimiter) {
  const bool blanks = delimiter == ' ';
  TableExtent extent;
  size_t column = 0;
  bool quoted = false, cell_started = false, row_started = false;
  for (size_t at = 0; at < text.size(); ++at) {
    const char each = text[at];
    if (quoted) {
      const bool doubled = each == '"' && at + 1 < text.size() && text[at + 1] == '"';
      quoted = each != '"' || doubled;
      at += doubled;
    } else if (each == '\n') {
      column = 0;
      cell_started = false;
      row_started = false;
    } else if (each == delimiter || (blanks && each == '\t')) {
      column += cell_started || !blanks;
      cell_started = false;
      extent.longest_row = std::max(extent.longest_row, column);
    } else if (!cell_started && each != ' ') {
      quoted = each == '"' && !blanks;
      extent.rows += !row_started;
      extent.columns = std::max(extent.columns, column + 1);
      cell_started = true;
      row_started = true;
    }
  }
  return extent;
}

struct JsonExtent {
  size_t depth = 0;
  size_t longest = 0;  // the most members of an array or an object, or documents in the text
  size_t values = 0;   // that are neither
};

inline bool ends_word(char each) { return each <= ' ' || each == ',' || each == ']' || each == '}'; }

// Stops once the nesting is deeper than `deepest`. The text need not be well formed.
inline JsonExtent json_extent(std::string_view text, size_t deepest) {
  JsonExtent extent;
  std::vector<size_t> members{0};  // so far, of the text and of each container that is open
  bool awaiting = true;            // whether the next token starts a member
  size_t names = 0;
  for (size_t at = 0; at < text.size() && extent.depth <= deepest; ++at) {
    const char each = text[at];
    if (each == ']' || each == '}') {
      if (members.size() > 1) members.pop_back();
      awaiting = members.size() == 1;
    } else if (each == ',') {
      awaiting = true;
    } else if (each == ':') {
      ++names;
    } else if (static_cast<unsigned char>(each) > ' ') {
      members.back() += awaiting;
      extent.longest = std::max(extent.longest, members.back());
      if (each == '[' || each == '{') {
        members.push_back(0);
        extent.depth = std::max(extent.depth, members.size() - 1);
        awaiting = true;
        continue;
      }
      ++extent.values;
      awaiting = members.size() == 1;
      if (each == '"') {
        for (++at; at < text.size() && text[at] != '"'; ++at) at += text[at] == '\\';
      } else {
        while (at + 1 < text.size() && !ends_word(text[at + 1])) ++at;
      }
    }
  }
  extent.values -= std::min(names, extent.values);
  return extent;
}

}  // namespace haversack
