package catalog

import (
	"slices"

	"ariesdb/internal/fault"
	"ariesdb/internal/value"
)

// AppendKeyField appends v to a key in such a way that equal values give equal
// bytes. A column that may hold both stores 2.0 as 2, and -0.0 is always 0.0.
func AppendKeyField(key []byte, typ Type, v value.Value) []byte {
	if v.Kind() == value.KindReal {
		if n, whole := WholeNumber(v.Real()); whole && typ != Real {
			v = value.Int(n)
		} else if whole && n == 0 {
			v = value.Real(0)
		}
	}
	return value.AppendKey(key, v)
}

// EncodeKey returns the key that has the given fields, which are literals as a
// person would type them.
func (t *Table) EncodeKey(fields ...value.Value) ([]byte, error) {
	if want := max(1, len(t.Key)); len(fields) != want {
		return nil, fault.New(fault.Invalid, "the key of table %q has %d columns, not %d", t.Name, want, len(fields))
	}
	if len(t.Key) == 0 {
		n, ok := toInteger(fields[0])
		if !ok {
			return nil, fault.New(fault.Invalid, "table %q has no primary key, so its key is a row number", t.Name)
		}
		return value.Key(n), nil
	}
	var key []byte
	for i, column := range t.Key {
		v, err := t.Fit(column, fields[i])
		if err != nil {
			return nil, err
		}
		key = AppendKeyField(key, t.Columns[column].Type, v)
	}
	return key, nil
}

// A Layout converts between a table's records and what its map stores. A
// record holds a value for each column, and then the hidden row number if the
// table has one. A Layout is used by one goroutine at a time.
type Layout struct {
	Table *Table
	Key   []int // positions in a record of the key's fields
	Width int   // the length of a record

	others   []int // positions of the fields that the row stores
	adjacent bool  // those fields lie side by side, so a row can be decoded in place
	scratch  []value.Value
}

// NewLayout returns the layout of t.
func NewLayout(t *Table) *Layout {
	l := &Layout{Table: t, Key: t.Key, Width: len(t.Columns)}
	if len(t.Key) == 0 {
		l.Key, l.Width = []int{l.Width}, l.Width+1
	}
	for i := range t.Columns {
		if !slices.Contains(t.Key, i) {
			l.others = append(l.others, i)
		}
	}
	l.adjacent = len(l.others) == 0 || l.others[len(l.others)-1]-l.others[0] == len(l.others)-1
	return l
}

// Type returns the type of a record's field.
func (l *Layout) Type(field int) Type {
	if field == len(l.Table.Columns) {
		return Integer
	}
	return l.Table.Columns[field].Type
}

// AppendKey appends the key of record to dst.
func (l *Layout) AppendKey(dst []byte, record []value.Value) []byte {
	for _, field := range l.Key {
		dst = AppendKeyField(dst, l.Type(field), record[field])
	}
	return dst
}

// AppendRow appends to dst the row that is stored under record's key.
func (l *Layout) AppendRow(dst []byte, record []value.Value) []byte {
	dst = append(dst, value.RowMark)
	for _, field := range l.others {
		dst = value.AppendField(dst, record[field])
	}
	return dst
}

// Decode fills record from a key and its row. Text and blobs share the row's
// memory: clone those that must outlast it.
func (l *Layout) Decode(record []value.Value, key, row []byte) (err error) {
	for _, field := range l.Key {
		if record[field], key, err = value.CutKey(key); err != nil {
			return err
		}
	}
	if len(l.others) == 0 {
		return nil
	}
	first := l.others[0]
	fields := l.scratch[:0]
	if l.adjacent {
		fields = record[first : first : first+len(l.others)]
	}
	if fields, err = value.ViewRow(fields, row); err != nil {
		return err
	}
	if len(fields) != len(l.others) {
		return fault.New(fault.Damaged, "a row of table %q does not have the table's columns", l.Table.Name)
	}
	if !l.adjacent {
		l.scratch = fields
		for i, field := range l.others {
			record[field] = fields[i]
		}
	}
	return nil
}
