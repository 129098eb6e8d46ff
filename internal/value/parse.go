package value

import (
	"bytes"
	"encoding/hex"
	"strconv"
)

// ParseKey reads a key at the start of text and appends its encoding to dst.
// It returns the text that follows, and whether there was a key.
func ParseKey(dst, text []byte) (key, rest []byte, ok bool) {
	key, rest, ok = parseTuple(dst, text, AppendKey)
	return key, rest, ok && len(key) > len(dst)
}

// ParseRow is ParseKey for a row.
func ParseRow(dst, text []byte) (row, rest []byte, ok bool) {
	return parseTuple(append(dst, RowMark), text, AppendField)
}

func parseTuple(dst, text []byte, encode func([]byte, Value) []byte) (out, rest []byte, ok bool) {
	if len(text) == 0 || text[0] != '(' {
		v, rest, ok := parseField(text)
		return encode(dst, v), rest, ok
	}
	if len(text) > 1 && text[1] == ')' {
		return dst, text[2:], true
	}
	for text = text[1:]; ; text = rest[2:] {
		var v Value
		if v, rest, ok = parseField(text); !ok || len(rest) == 0 {
			return dst, nil, false
		}
		dst = encode(dst, v)
		if rest[0] == ')' {
			return dst, rest[1:], true
		}
		if len(rest) < 2 || rest[0] != ',' || rest[1] != ' ' {
			return dst, nil, false
		}
	}
}

// parseField reads one field. A text value may share text's memory.
func parseField(text []byte) (v Value, rest []byte, ok bool) {
	if len(text) == 0 {
		return Null, nil, false
	}
	switch text[0] {
	case '"':
		s, rest, ok := ParseQuoted(text)
		return Text(s), rest, ok
	case 'N':
		rest, ok = bytes.CutPrefix(text, []byte("NULL"))
		return Null, rest, ok
	case 'x':
		body, opened := bytes.CutPrefix(text, []byte("x'"))
		digits, rest, closed := bytes.Cut(body, []byte("'"))
		blob, err := hex.AppendDecode(nil, digits)
		return Blob(view(blob)), rest, opened && closed && err == nil
	}
	return parseNumber(text)
}

func parseNumber(text []byte) (v Value, rest []byte, ok bool) {
	end, isReal := 0, false
	for ; end < len(text); end++ {
		c := text[end]
		if c >= '0' && c <= '9' || c == '-' {
			continue
		}
		if c != '.' && c != 'e' && c != '+' && c != 'I' && c != 'n' && c != 'f' {
			break
		}
		isReal = true
	}
	if isReal {
		f, err := strconv.ParseFloat(view(text[:end]), 64)
		return Real(f), text[end:], err == nil
	}
	n, err := strconv.ParseInt(view(text[:end]), 10, 64)
	return Int(n), text[end:], err == nil
}

// ParseQuoted reads what AppendQuoted wrote at the start of text. The string
// may share text's memory.
func ParseQuoted(text []byte) (s string, rest []byte, ok bool) {
	escaped := false
	for i := 1; i < len(text); i++ {
		switch {
		case text[i] == '\\':
			escaped = true
			i++
		case text[i] == '"' && escaped:
			s, err := strconv.Unquote(view(text[:i+1]))
			return s, text[i+1:], err == nil
		case text[i] == '"':
			return view(text[1:i]), text[i+1:], true
		}
	}
	return "", nil, false
}
