package store

import (
	"bytes"

	"ariesdb/aries"
	"ariesdb/btree"
	"ariesdb/internal/page"
)

// An Entry is a row, with its key's place in the order of a scan.
type Entry struct{ Position, Row []byte }

// A Batch is a copy of the rows of one page, so that a scan holds no latch
// while they are used. Filling it again reuses its memory.
type Batch struct {
	Entries []Entry
	Next    []byte // the position to go on from, or nil at the end
	memory  []byte
}

// Scan fills b with the first rows whose positions lie in [from, to), where nil
// is no bound. The batch may be empty before the end. Only a B+tree's positions
// are in key order, so a range means little to a hash table.
func (s *Store) Scan(ref Ref, from, to []byte, b *Batch) error {
	if err := s.enter(); err != nil {
		return err
	}
	defer s.latch.Unlock()
	m, err := s.open(ref)
	if err != nil {
		return err
	}
	return m.scan(from, to, b)
}

func (m *openMap) scan(from, to []byte, b *Batch) (err error) {
	entries, memory, large := b.Entries[:0], b.memory[:0], false
	b.Next, err = m.Scan(from, func(c page.Cell) bool {
		start := len(memory)
		memory = m.method.Position(memory, c.Key)
		middle := len(memory)
		if to != nil && bytes.Compare(memory[start:], to) >= 0 {
			return false
		}
		memory = append(memory, c.Value...)
		entries = append(entries, Entry{memory[start:middle:middle], memory[middle:len(memory):len(memory)]})
		_, _, large = c.Overflow()
		return !large // one large row a batch keeps its size bounded
	})
	b.Entries, b.memory = entries, memory
	if large && err == nil {
		last := &entries[len(entries)-1]
		b.Next = append(last.Position, 0) // a copy, since the slice is full
		last.Row, err = m.appendRow(nil, page.Cell{Value: last.Row})
	}
	return err
}

// Greatest appends a map's greatest key to dst, if it has any.
func (s *Store) Greatest(ref Ref, dst []byte) ([]byte, error) {
	if err := s.enter(); err != nil {
		return nil, err
	}
	defer s.latch.Unlock()
	m, err := s.open(ref)
	if err != nil {
		return nil, err
	}
	if tree, ok := m.accessMethod.(*btree.Tree); ok {
		key, err := tree.Last()
		return append(dst, key...), err
	}
	if m.greatest == nil {
		m.greatest, err = m.searchGreatest()
	}
	return append(dst, m.greatest...), err
}

// searchGreatest reads a whole hash table. The answer is then kept up to date.
func (m *openMap) searchGreatest() (greatest []byte, err error) {
	visit := func(c page.Cell) bool {
		if bytes.Compare(c.Key, greatest) > 0 {
			greatest = append(greatest[:0], c.Key...)
		}
		return true
	}
	for from := []byte{}; from != nil; {
		if from, err = m.Scan(from, visit); err != nil {
			return nil, err
		}
	}
	return greatest, nil
}

func (m *openMap) noteGreatest(rec *aries.Record) {
	if m.greatest == nil {
		return
	}
	switch order := bytes.Compare(rec.Key, m.greatest); {
	case order > 0:
		m.greatest = append(m.greatest[:0], rec.Key...)
	case order == 0 && rec.After == nil:
		m.greatest = nil
	}
}
