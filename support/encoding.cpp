#include "support/encoding.hpp"

#include <algorithm>
#include <array>
#include <boost/locale/utf.hpp>
#include <iterator>

namespace symsens::support {
namespace {

namespace utf = boost::locale::utf;
using namespace std::string_view_literals;

/// Collects characters, and normalises line ends, blanks, minus signs and quotes.
class PlainText {
 public:
  void add(char32_t c) {
    const bool ends_pair = c == '\n' && previous_ == '\r';
    previous_ = c;
    if (ends_pair || is_invisible(c)) return;
    utf::utf_traits<char>::encode(plain(c), std::back_inserter(text_));
  }

  /// Old editors pad a file with zeros, or end it with Ctrl-Z.
  std::optional<std::string> finish() && {
    text_.erase(text_.find_last_not_of("\0\x1A"sv) + 1);
    // Joined files have the same inside them, at the start of a line. Anywhere else, a zero may have replaced
    // a digit.
    bool starts_line = true;
    for (char& c : text_) {
      if (starts_line && (c == '\0' || c == '\x1A')) {
        c = ' ';
      } else if (c == '\0') {
        return std::nullopt;
      } else {
        starts_line = c == '\n';
      }
    }
    return std::move(text_);
  }

 private:
  static bool is_invisible(char32_t c) { return c == 0xFEFF || c == 0x2060 || (c >= 0x200B && c <= 0x200F); }

  static char32_t plain(char32_t c) {
    if (c == '\r' || c == 0x85 || c == 0x2028 || c == 0x2029) return '\n';
    if (c == 0xA0 || (c >= 0x2000 && c <= 0x200A) || c == 0x202F || c == 0x3000) return ' ';
    if (c == 0x2212 || c == 0x2013) return '-';
    if (c == 0x2018 || c == 0x2019) return '\'';
    return c == 0x201C || c == 0x201D ? '"' : c;
  }

  std::string text_;
  char32_t previous_ = 0;
};

struct Layout {
  std::size_t width = 1;
  bool is_big_endian = false;
};

/// Without a byte order mark, UTF-16 is recognised by the zero bytes of its ASCII characters. Those bytes are
/// all at even offsets, or all at odd offsets.
Layout layout_of(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return {4, false};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return {4, true};
  if (bytes.starts_with("\xFF\xFE")) return {2, false};
  if (bytes.starts_with("\xFE\xFF")) return {2, true};
  std::size_t little = 0;
  std::size_t big = 0;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    if (bytes[at] != 0 && bytes[at + 1] == 0) ++little;
    if (bytes[at] == 0 && bytes[at + 1] != 0) ++big;
  }
  return std::max(little, big) > bytes.size() / 8 ? Layout{2, big > little} : Layout{};
}

template <class Unit>
std::optional<std::string> decode_wide(std::string_view bytes, bool is_big_endian) {
  if (bytes.size() % sizeof(Unit) != 0) return std::nullopt;
  std::basic_string<Unit> units(bytes.size() / sizeof(Unit), 0);
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    const std::size_t place = is_big_endian ? sizeof(Unit) - 1 - (at % sizeof(Unit)) : at % sizeof(Unit);
    units[at / sizeof(Unit)] |=
        static_cast<Unit>(char32_t{static_cast<unsigned char>(bytes[at])} << (8 * place));
  }
  PlainText text;
  for (auto at = units.cbegin(); at != units.cend();) {
    const utf::code_point c = utf::utf_traits<Unit>::decode(at, units.cend());
    if (!utf::is_valid_codepoint(c)) return std::nullopt;
    text.add(c);
  }
  return std::move(text).finish();
}

bool is_utf8(std::string_view line) {
  for (const char* at = line.begin(); at != line.end();) {
    if (!utf::is_valid_codepoint(utf::utf_traits<char>::decode(at, line.end()))) return false;
  }
  return true;
}

/// Every single-byte Windows code page has the micro sign at the same position, and other letters only need
/// to stay distinct. The five unassigned bytes keep their numbers.
char32_t from_windows_1252(unsigned char byte) {
  constexpr std::array<char16_t, 32> high{0x20AC, 0x81,   0x201A, 0x192,  0x201E, 0x2026, 0x2020, 0x2021,
                                          0x2C6,  0x2030, 0x160,  0x2039, 0x152,  0x8D,   0x17D,  0x8F,
                                          0x90,   0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                          0x2DC,  0x2122, 0x161,  0x203A, 0x153,  0x9D,   0x17E,  0x178};
  return byte >= 0x80 && byte < 0xA0 ? high.at(byte - 0x80) : byte;
}

/// Decodes line by line, because a file that was joined from several files may mix UTF-8 and Windows-1252.
std::optional<std::string> decode_narrow(std::string_view bytes) {
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  PlainText text;
  while (!bytes.empty()) {
    const std::string_view line = bytes.substr(0, std::min(bytes.find('\n'), bytes.size()) + 1);
    bytes.remove_prefix(line.size());
    if (is_utf8(line)) {
      for (const char* at = line.begin(); at != line.end();)
        text.add(utf::utf_traits<char>::decode_valid(at));
    } else {
      for (const char byte : line) text.add(from_windows_1252(static_cast<unsigned char>(byte)));
    }
  }
  return std::move(text).finish();
}

}  // namespace

std::optional<std::string> decode(std::string_view bytes) {
  const auto [width, is_big_endian] = layout_of(bytes);
  if (width == 4) return decode_wide<char32_t>(bytes, is_big_endian);
  return width == 2 ? decode_wide<char16_t>(bytes, is_big_endian) : decode_narrow(bytes);
}

}  // namespace symsens::support
