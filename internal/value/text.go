package value

import (
	"bytes"
	"encoding/hex"
	"strconv"
)

// In the log a key or row of one field is that field, and any other is its
// fields in parentheses:
//
//	10    -2.5    NULL    "two\nlines"    x'00ff'    (7, "Ada")    ()
//
// Text is quoted as in Go, with every unprintable character escaped, so no
// value can end a line or drive a terminal.

// String returns v as the log writes it.
func (v Value) String() string { return string(appendText(nil, v)) }

// KeyText returns key as the log writes it.
func KeyText(key []byte) string { return string(AppendKeyText(nil, key)) }

// RowText returns row as the log writes it.
func RowText(row []byte) string { return string(AppendRowText(nil, row)) }

// AppendKeyText appends the text of key to dst.
func AppendKeyText(dst, key []byte) []byte {
	var few [4]Value
	fields, err := DecodeKey(few[:0], key)
	return appendTuple(dst, fields, err)
}

// AppendRowText appends the text of row to dst.
func AppendRowText(dst, row []byte) []byte {
	var few [8]Value
	fields, err := ViewRow(few[:0], row)
	return appendTuple(dst, fields, err)
}

func appendTuple(dst []byte, fields []Value, err error) []byte {
	if err != nil {
		return append(dst, "(malformed)"...)
	}
	if len(fields) == 1 {
		return appendText(dst, fields[0])
	}
	dst = append(dst, '(')
	for i, v := range fields {
		if i > 0 {
			dst = append(dst, ", "...)
		}
		dst = appendText(dst, v)
	}
	return append(dst, ')')
}

func appendText(dst []byte, v Value) []byte {
	switch v.kind {
	case KindInt:
		return strconv.AppendInt(dst, v.Int(), 10)
	case KindReal:
		start := len(dst)
		dst = strconv.AppendFloat(dst, v.Real(), 'g', -1, 64)
		if !bytes.ContainsAny(dst[start:], ".eI") {
			dst = append(dst, ".0"...) // or it would read back as an integer
		}
		return dst
	case KindText:
		return appendQuoted(dst, v.bytes)
	case KindBlob:
		return append(hex.AppendEncode(append(dst, "x'"...), []byte(v.bytes)), '\'')
	default:
		return append(dst, "NULL"...)
	}
}

// appendQuoted appends s to dst as the log writes text.
func appendQuoted(dst []byte, s string) []byte {
	for i := range len(s) {
		if c := s[i]; c < ' ' || c > '~' || c == '"' || c == '\\' {
			return strconv.AppendQuote(dst, s)
		}
	}
	return append(append(append(dst, '"'), s...), '"')
}

// AppendName appends a table's name to dst, in quotes unless it is a plain word.
func AppendName(dst []byte, name string) []byte {
	if isPlainName(name) {
		return append(dst, name...)
	}
	return appendQuoted(dst, name)
}

func isPlainName(name string) bool {
	for i := range len(name) {
		if c := name[i]; (c|0x20)-'a' > 'z'-'a' && c-'0' > 9 && c != '_' && c != '(' && c != ')' {
			return false
		}
	}
	return name != ""
}
