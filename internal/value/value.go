// Package value defines the values that a table holds, and their three forms:
//
//   - a key, whose bytes sort as its values do (key.go);
//   - a row, which is compact (row.go);
//   - the text that stands for either in the log (text.go).
//
// Each form states its own types, so that recovery converts between them
// exactly and without a schema.
package value

import (
	"cmp"
	"math"
	"strings"
)

// A Kind is the type of a value. A boolean is the integer 0 or 1.
type Kind uint8

// The kinds, in the order in which they sort. Integers and reals sort together.
const (
	KindNull Kind = iota
	KindInt
	KindReal
	KindText
	KindBlob
)

func (k Kind) String() string {
	return [...]string{"null", "integer", "real", "text", "blob"}[k]
}

// A Value is one field of a key or a row. The zero Value is NULL.
type Value struct {
	kind  Kind
	bits  uint64
	bytes string
}

// Null is the absent value.
var Null Value

// Int returns an integer value.
func Int(n int64) Value { return Value{kind: KindInt, bits: uint64(n)} }

// Real returns a floating-point value. Not-a-number becomes NULL, as in SQLite.
func Real(f float64) Value {
	if math.IsNaN(f) {
		return Null
	}
	return Value{kind: KindReal, bits: math.Float64bits(f)}
}

// Text returns a text value.
func Text(s string) Value { return Value{kind: KindText, bytes: s} }

// Blob returns a value that holds the bytes of s.
func Blob(s string) Value { return Value{kind: KindBlob, bytes: s} }

// Kind returns the type of v.
func (v Value) Kind() Kind { return v.kind }

// IsNull reports whether v is NULL.
func (v Value) IsNull() bool { return v.kind == KindNull }

// Int returns the number in an integer value.
func (v Value) Int() int64 { return int64(v.bits) }

// Real returns the number in a real value.
func (v Value) Real() float64 { return math.Float64frombits(v.bits) }

// Text returns the bytes of a text or blob value.
func (v Value) Text() string { return v.bytes }

// Compare orders values as SQLite does: NULL, numbers, text, blobs.
func Compare(a, b Value) int {
	switch {
	case a.kind == KindInt && b.kind == KindInt:
		return cmp.Compare(a.Int(), b.Int())
	case a.kind == KindInt && b.kind == KindReal:
		return compareIntReal(a.Int(), b.Real())
	case a.kind == KindReal && b.kind == KindInt:
		return -compareIntReal(b.Int(), a.Real())
	case a.kind != b.kind:
		return cmp.Compare(a.kind, b.kind)
	case a.kind == KindReal:
		return cmp.Compare(a.Real(), b.Real())
	}
	return strings.Compare(a.bytes, b.bytes)
}

// compareIntReal is exact even where n has more digits than a real can hold.
func compareIntReal(n int64, f float64) int {
	switch {
	case f >= 1<<63:
		return -1
	case f < -(1 << 63):
		return 1
	}
	whole := math.Trunc(f)
	return cmp.Or(cmp.Compare(n, int64(whole)), cmp.Compare(whole, f))
}
