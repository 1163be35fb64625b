// Turning tidy rows of delimited text into columns of text. O(bytes).
#pragma once

#include <string>
#include <vector>

#include "numbers/scanning.hpp"

namespace haversack {

// Appends what stands between a cell's outer quotes, with each doubled quote as one.
inline void append_unquoted(std::string& column, const char* first, const char* last) {
  for (const char* at = first; at != last; ++at) {
    column += *at;
    at += *at == '"';
  }
}

// Each of `width` columns, with NUL between its cells. Returns nothing unless every line is one row of that
// width, whose cells have at most `longest` bytes and are not all blank. The text ends in a line end.
inline std::vector<std::string> split_columns(std::string_view text, char delimiter, size_t width, size_t longest) {
  const auto is_visible = [](char each) { return each > ' ' && each < 127; };
  std::vector<std::string> columns(width);
  const char *at = text.data(), *const end = at + text.size();
  while (at != end) {
    bool filled = false;
    for (size_t index = 0; index < width; ++index) {
      while (at != end && *at == ' ') ++at;
      const char *first = at, *last;
      if (at != end && *at == '"') {
        at = past_quotes(at, end);
        if (at == end || std::find(first, at, '\n') != at) return {};
        ++first;
        last = at - 1;
        append_unquoted(columns[index], first, last);
      } else {
        while (at != end && *at != delimiter && *at != '\n') ++at;
        last = at;
        columns[index].append(first, last);
      }
      if (at == end || *at != (index + 1 < width ? delimiter : '\n') || size_t(last - first) > longest) return {};
      filled = filled || std::any_of(first, last, is_visible);
      columns[index] += '\0';
      ++at;
    }
    if (!filled) return {};
  }
  for (std::string& column : columns) column.resize(column.size() - !column.empty());
  return columns;
}

}  // namespace haversack
