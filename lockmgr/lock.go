package lockmgr

import (
	"iter"
	"slices"
)

// A Resource is a thing to lock: a key of a table or, if Key is empty, the
// table itself. Keys are opaque bytes.
type Resource struct{ Table, Key string }

// A lock is the state of one resource. The manager's mutex guards it.
type lock struct {
	Resource
	table   *table
	holders []holder
	queue   []*Wait // upgrades, then the rest; each part in order of arrival
}

type holder struct {
	owner *Owner
	mode  Mode
}

// A request is an owner's wish to hold a lock in a stronger mode than it does.
type request struct {
	owner *Owner
	lock  *lock
	held  Mode // None, unless this is an upgrade
	mode  Mode // what the owner will hold; it covers held
}

// request returns what o must ask for to hold l in at least the given mode.
func (l *lock) request(o *Owner, mode Mode) request {
	r := request{owner: o, lock: l, mode: mode}
	if i := l.indexOf(o); i >= 0 {
		r.held = l.holders[i].mode
		r.mode = r.held.join(mode)
	}
	return r
}

func (l *lock) indexOf(o *Owner) int {
	return slices.IndexFunc(l.holders, func(h holder) bool { return h.owner == o })
}

func (l *lock) isTable() bool { return l == &l.table.lock }

func (l *lock) idle() bool { return len(l.holders) == 0 && len(l.queue) == 0 }

func (r request) isUpgrade() bool { return r.held != None }

// An obstacle is the far end of an edge in the waits-for graph.
type obstacle struct {
	owner  *Owner
	queued bool // it is ahead in the queue, and holds nothing that conflicts
}

// obstacles yields the transactions in r's way, holders first. This one rule
// decides who is granted a lock and also draws the waits-for graph, so the two
// cannot disagree. A request that is not queued yet is judged as if it were.
func (r request) obstacles() iter.Seq[obstacle] {
	return func(yield func(obstacle) bool) {
		for _, h := range r.lock.holders {
			if h.owner != r.owner && h.mode.conflicts(r.mode) && !yield(obstacle{owner: h.owner}) {
				return
			}
		}
		for _, w := range r.lock.queue {
			if w.owner == r.owner || r.isUpgrade() && !w.isUpgrade() {
				return // the rest of the queue is behind r
			}
			yielded := w.held.conflicts(r.mode) // above, as a holder
			if !yielded && r.givesWayTo(w.request) && !yield(obstacle{owner: w.owner, queued: true}) {
				return
			}
		}
	}
}

// givesWayTo reports whether r waits for a request that is ahead of it.
func (r request) givesWayTo(ahead request) bool {
	if r.isUpgrade() {
		// To stand behind someone who is waiting for r's owner would make a
		// deadlock out of nothing.
		return ahead.mode.conflicts(r.mode) && !ahead.mode.conflicts(r.held)
	}
	// A reader behind a reader does not wait for it. Whatever stops the first
	// stops the second, and they are granted together.
	return ahead.mode.conflicts(r.mode) || !r.mode.Covers(ahead.mode)
}

func (r request) blocked() bool {
	for range r.obstacles() {
		return true
	}
	return false
}

// harmless reports whether r can be granted without making anyone wait for a
// transaction that it was not waiting for already, directly or through others.
func (r request) harmless() bool {
	alone := r.isUpgrade() && len(r.lock.holders) == 1
	return alone || len(r.lock.queue) == 0 && !r.blocked()
}

// grant makes r's owner a holder.
func (m *Manager) grant(r request) {
	l := r.lock
	if r.isUpgrade() {
		l.holders[l.indexOf(r.owner)].mode = r.mode
	} else {
		l.holders = append(l.holders, holder{r.owner, r.mode})
	}
	r.owner.remember(r)
	m.emit(Granted, r)
}

// release takes o off the holders of l, and lets in whoever can now enter.
func (m *Manager) release(o *Owner, l *lock) {
	i := l.indexOf(o)
	m.emit(Released, request{owner: o, lock: l, mode: l.holders[i].mode})
	l.holders = slices.Delete(l.holders, i, i+1)
	m.reconsider(l)
}

// reconsider grants every queued request that nothing blocks any longer.
func (m *Manager) reconsider(l *lock) {
	for i := 0; i < len(l.queue); {
		if w := l.queue[i]; w.blocked() {
			i++
		} else {
			m.grant(w.request)
			m.endWait(w, nil)
		}
	}
	m.discardIfIdle(l)
}
