package lockmgr

import (
	"maps"
	"strings"
	"sync"
)

const (
	spareLocks  = 2 * escalateAt // unused key locks kept for reuse
	spareTables = 64             // unused tables that may linger
)

// A Manager is the lock table of one database. It is safe for concurrent use.
type Manager struct {
	describe func(Resource) string

	mu       sync.Mutex // guards the fields below, and every table, lock and Wait
	tables   map[string]*table
	recent   *table  // the last one looked up
	sweepAt  int     // the number of tables at which unused ones are dropped
	spare    []*lock // so that the common path need not allocate one
	policy   Policy
	observer func(Event)
	shutdown error // once set, the answer to every request

	waits, deadlocks int64
	waitsEnded       uint64
}

// A table is the lock on a table, with the locks on its keys.
type table struct {
	lock
	keys map[string]*lock // only those that are held or waited for
}

// New returns a manager that detects deadlocks. describe renders a resource for
// people, as in "t key 1"; it must not call the manager.
func New(describe func(Resource) string) *Manager {
	return &Manager{describe: describe, tables: map[string]*table{}, sweepAt: spareTables}
}

// SetPolicy chooses how requests from now on deal with deadlock.
func (m *Manager) SetPolicy(p Policy) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.policy = p
}

// Stats returns how many waits have begun, and how many transactions have been
// aborted to break or prevent a deadlock.
func (m *Manager) Stats() (waits, deadlocks int64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.waits, m.deadlocks
}

// Shutdown wakes every waiter with err, and refuses later requests with it.
func (m *Manager) Shutdown(err error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.shutdown = err
	for _, l := range m.sortedLocks() {
		for len(l.queue) > 0 {
			m.endWait(l.queue[0], err)
		}
	}
}

// table finds or makes the entry for a table.
func (m *Manager) table(name string) *table {
	if m.recent == nil || m.recent.Table != name {
		if m.recent = m.tables[name]; m.recent == nil {
			m.recent = m.addTable(name)
		}
	}
	return m.recent
}

// addTable makes an entry, which outlives its holders, since the next
// transaction is likely to want it. But anyone can lock a name that no table
// has, so unused entries are swept away now and then.
func (m *Manager) addTable(name string) *table {
	if len(m.tables) >= m.sweepAt {
		maps.DeleteFunc(m.tables, func(_ string, t *table) bool { return t.idle() })
		m.sweepAt = 2*len(m.tables) + spareTables
	}
	t := &table{keys: map[string]*lock{}}
	t.Table, t.table = strings.Clone(name), t
	m.tables[t.Table] = t
	return t
}

// keyLock finds or makes the lock on a key.
func (m *Manager) keyLock(t *table, key []byte) *lock {
	l := t.keys[string(key)]
	if l != nil {
		return l
	}
	if last := len(m.spare) - 1; last >= 0 {
		l, m.spare = m.spare[last], m.spare[:last]
	} else {
		l = new(lock)
	}
	l.Resource, l.table = Resource{t.Table, string(key)}, t
	t.keys[l.Key] = l
	return l
}

func (m *Manager) discardIfIdle(l *lock) {
	if !l.idle() || l.isTable() {
		return
	}
	delete(l.table.keys, l.Key)
	if len(m.spare) < spareLocks {
		m.spare = append(m.spare, l)
	}
}
