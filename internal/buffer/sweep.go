package buffer

import "ariesdb/internal/page"

// A long scan needs each page once. If its pages went through the pool they would
// push out all those that are worth keeping, so they pass through a small window.
const windowPages = 64

// A window is a run of pages as the data file holds them.
type window struct {
	first, end page.ID
	sound      [windowPages]bool // the page holds rows, and has been verified
	bytes      [windowPages * page.Size]byte
}

func (w *window) holds(id page.ID) bool { return w != nil && id >= w.first && id < w.end }

func (w *window) page(id page.ID) page.Page { return w.bytes[(id-w.first)*page.Size:][:page.Size] }

// read reports no error: Pool.Read meets it again, if the page is ever wanted.
func (w *window) read(disk *Disk, first, count page.ID) *window {
	if w == nil {
		w = new(window)
	}
	w.first, w.end = first, first+count
	err := readUnverified(disk.data, first, w.bytes[:count*page.Size])
	for i := range count {
		p := w.page(first + i)
		w.sound[i] = err == nil && (p.Kind() == page.Leaf || p.Kind() == page.Bucket) && p.Verify(first+i) == nil
	}
	return w
}

// A sweep is the state of long scans. Any write to the data file resets it.
type sweep struct {
	*window
	ahead chan *window // gives the pages after the window, if they are being read
	last  page.ID      // a scan returns to it once, for its link
}

// Sweep is Read for a long scan. It keeps no page of rows in the pool.
func (p *Pool) Sweep(id page.ID) (page.Page, error) {
	s := &p.sweep
	if p.table.find(id) == nil {
		if !s.holds(id) {
			s.moveTo(p.disk, id)
		}
		if s.sound[id-s.first] {
			if id != s.last {
				s.last, p.stats.Misses = id, p.stats.Misses+1
			}
			return s.page(id), nil
		}
	}
	return p.Read(id)
}

// moveTo reads one page. But while a scan follows the order of the file it reads
// many, and has another core read and verify those that come after.
func (s *sweep) moveTo(disk *Disk, id page.ID) {
	const gap = 3 // branches lie among the leaves
	if s.window == nil || id-s.end > gap {
		s.window, s.ahead = s.read(disk, id, 1), nil
		return
	}
	spare := s.window
	if s.ahead != nil {
		s.window = <-s.ahead
	} else {
		s.window, spare = s.read(disk, id, windowPages), nil
	}
	ahead, next := make(chan *window, 1), s.end
	s.ahead = ahead
	go func() { ahead <- spare.read(disk, next, windowPages) }()
}
