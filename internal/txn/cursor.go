package txn

import (
	"bytes"
	"slices"
	"sync"

	"ariesdb/internal/store"
)

// A Cursor walks a map, merging its partitions. It holds no latch and no page,
// only a copy of some rows and the position after them, so the map may change
// under it: no key is skipped or seen twice. It needs no closing.
type Cursor struct {
	tx      *Tx
	m       *Map
	to      []byte
	streams []*stream // those that may have more
	current store.Entry
	err     error
	first   [1]*stream
}

// A stream is a cursor's place in one partition.
type stream struct {
	partition int
	unread    []store.Entry
	from      []byte // where the next batch starts; nil at the end
	batch     store.Batch
	merged    []store.Entry // the batch as a snapshot sees it
}

// A join may scan a small range for each of a million rows, so streams are reused.
var spareStreams = sync.Pool{New: func() any { return new(stream) }}

func newCursor(tx *Tx, m *Map, from, to []byte) *Cursor {
	c := &Cursor{tx: tx, m: m, to: bytes.Clone(to)}
	c.streams, from = c.first[:0], append([]byte{}, from...)
	for p := range m.Roots {
		s := spareStreams.Get().(*stream)
		s.partition, s.unread, s.from = p, nil, from
		c.streams = append(c.streams, s)
	}
	return c
}

// Next moves to the next row, and reports whether there is one.
func (c *Cursor) Next() bool {
	var least *stream
	for i := 0; i < len(c.streams) && c.err == nil; {
		switch s := c.streams[i]; {
		case len(s.unread) > 0:
			if i++; least == nil || bytes.Compare(s.unread[0].Position, least.unread[0].Position) < 0 {
				least = s
			}
		case s.from != nil:
			c.err = c.fill(s)
		default:
			c.streams = slices.Delete(c.streams, i, i+1)
			spareStreams.Put(s)
		}
	}
	if least == nil || c.err != nil {
		return false
	}
	c.current, least.unread = least.unread[0], least.unread[1:]
	return true
}

// Key returns the current key. Like Row, it is valid until Next.
func (c *Cursor) Key() []byte { return c.m.Method.Key(c.current.Position) }

// Row returns the current row.
func (c *Cursor) Row() []byte { return c.current.Row }

// Err returns the error that stopped Next, if one did.
func (c *Cursor) Err() error { return c.err }

func (c *Cursor) fill(s *stream) error {
	if err := c.tx.ctx.Err(); err != nil {
		return err
	}
	if err := c.tx.Err(); err != nil {
		return err
	}
	if c.tx.snapshot == nil {
		return c.readPage(s)
	}
	return c.tx.withSnapshot(func(db *DB) error {
		from := s.from
		if err := c.readPage(s); err != nil {
			return err
		}
		c.overlay(db, s, from)
		return nil
	})
}

func (c *Cursor) readPage(s *stream) error {
	err := c.tx.db.stores[s.partition].Scan(c.m.ref(s.partition), s.from, c.to, &s.batch)
	s.unread, s.from = s.batch.Entries, s.batch.Next
	return err
}

// overlay corrects a batch that starts at from to what the snapshot sees: it
// puts back old and deleted rows, and hides those inserted since.
func (c *Cursor) overlay(db *DB, s *stream, from []byte) {
	to := s.from
	if to == nil {
		to = c.to
	}
	page, merged, changed := s.unread, s.merged[:0], false
	db.versions.Range(c.tx.snapshot, c.m.id(s.partition), from, to, func(position string, row []byte) {
		for changed = true; len(page) > 0 && string(page[0].Position) <= position; page = page[1:] {
			if string(page[0].Position) != position {
				merged = append(merged, page[0])
			}
		}
		if row != nil {
			merged = append(merged, store.Entry{Position: []byte(position), Row: row})
		}
	})
	if changed {
		s.merged = append(merged, page...)
		s.unread = s.merged
	}
}
