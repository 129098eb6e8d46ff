package txn

import (
	"ariesdb/lockmgr"
)

// Get returns the row that has key, or nil. It is valid until the next call on tx.
func (tx *Tx) Get(m *Map, key []byte) ([]byte, error) {
	if tx.snapshot != nil {
		if tx.validates() {
			tx.reads.addKey(m, key)
		}
		return tx.getVisible(m, key)
	}
	if err := tx.lock(m, key, lockmgr.S); err != nil {
		return nil, err
	}
	return tx.getNewest(m, key)
}

// getNewest reads the page. Under a lock, the row there is committed or tx's own.
func (tx *Tx) getNewest(m *Map, key []byte) ([]byte, error) {
	p := m.partitionOf(key)
	row, err := tx.db.stores[p].Get(m.ref(p), key, tx.row[:0])
	if row != nil {
		tx.row = row
	}
	return row, err
}

// getVisible reads the snapshot.
func (tx *Tx) getVisible(m *Map, key []byte) (row []byte, err error) {
	err = tx.withSnapshot(func(db *DB) (err error) {
		var overrides bool
		if row, overrides = db.versions.Read(tx.snapshot, m.id(m.partitionOf(key)), db.positionOf(m, key)); !overrides {
			row, err = tx.getNewest(m, key)
		}
		return err
	})
	return row, err
}

// Scan returns a cursor over the rows with keys in [from, to), where nil is no
// bound, in key order. A hash map can only be scanned whole, in an order of its own.
//
// A scan under locks takes S on the whole table. That is what keeps out
// phantoms: rows that another transaction would insert into the range.
func (tx *Tx) Scan(m *Map, from, to []byte) *Cursor {
	c := newCursor(tx, m, from, to)
	switch {
	case tx.snapshot == nil:
		c.err = tx.lockTable(m.Table, lockmgr.S)
	case tx.schema.redefines(m.Table):
		c.err = tx.checkUnchanged(m) // an index built from this scan must miss no row
	case tx.validates():
		tx.reads.addMap(m)
	}
	return c
}
