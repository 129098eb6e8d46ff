package lockmgr

// acquireAndUnlock grants r or queues it, applies the policy, and gives the
// outcome as LockTable does. It takes over the mutex from its caller.
func (m *Manager) acquireAndUnlock(r request) (*Wait, error) {
	if r.lock.idle() { // by far the most common case
		m.grant(r)
		m.mu.Unlock()
		return nil, nil
	}
	if wounds := m.acquire(r); len(wounds) > 0 {
		// A victim may roll back then and there, and that needs the mutex.
		m.mu.Unlock()
		for _, wound := range wounds {
			wound.victim.Wound(wound.err)
		}
		m.mu.Lock()
	}
	defer m.mu.Unlock()
	return r.owner.wait, r.owner.refusal()
}

// acquire returns the victims that have yet to be told.
func (m *Manager) acquire(r request) []wound {
	if r.mode == r.held {
		return nil
	}
	if !r.blocked() {
		m.grant(r)
		if len(r.lock.queue) == 0 {
			return nil
		}
		// An upgrade has passed those in the queue, who may now be waiting for it.
		return m.prevent(r)
	}
	w := m.enqueue(r)
	wounds := m.prevent(r)
	if w.queued() {
		m.waits++
		m.emit(Waiting, r)
		// Wait-die and wound-wait leave no cycle to find, except one through
		// waits that began before the policy was chosen.
		if m.policy != Ignore {
			m.detect(w)
		}
	}
	return wounds
}

// try grants r if that needs no waiting and no victim, and reports whether its
// owner has the lock.
func (m *Manager) try(r request) bool {
	if r.mode == r.held {
		return true
	}
	if !r.harmless() {
		return false
	}
	m.grant(r)
	return true
}
