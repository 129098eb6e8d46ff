package aries

// redo repeats history: every change that may be missing from its page is
// applied again, whether its transaction won or lost, and CLRs too. It writes
// no log records. Nothing before the least recLSN can be missing.
func (r *Restart) redo() error {
	oldest := r.dirtyPages.oldest()
	r.summary.RedoStart = oldest.RecLSN
	emit(&r.Listener, RedoBegan{oldest.RecLSN, oldest.Page})
	if len(r.dirtyPages) == 0 {
		return nil
	}
	return r.Log.Scan(oldest.RecLSN, func(rec *Record) error {
		rec = r.step("redo", rec)
		redone := false
		for i := range rec.NumPages() {
			did, err := r.redoPage(rec, i)
			if err != nil {
				return err
			}
			redone = redone || did
		}
		r.countRedo(rec, redone)
		return nil
	})
}

// redoPage applies rec to its i-th page, unless one of three tests shows that
// the page has it already.
func (r *Restart) redoPage(rec *Record, i int) (redone bool, err error) {
	id := rec.PageAt(i)
	recLSN, dirty := r.dirtyPages[id]
	if !dirty {
		emit(&r.Listener, Skipped{Record: rec, Page: id, Reason: NotDirty})
		return false, nil
	}
	if rec.LSN < recLSN {
		emit(&r.Listener, Skipped{Record: rec, Page: id, Reason: BeforeRecLSN, RecLSN: recLSN})
		return false, nil
	}
	pageLSN, err := r.Pages.PageLSN(rec, i)
	if err != nil {
		return false, err
	}
	if pageLSN >= rec.LSN {
		emit(&r.Listener, Skipped{Record: rec, Page: id, Reason: OnPage, RecLSN: recLSN, PageLSN: pageLSN})
		return false, nil
	}
	emit(&r.Listener, Redone{Record: rec, Page: id, RecLSN: recLSN, PageLSN: pageLSN})
	return true, r.Pages.Redo(rec, i)
}

func (r *Restart) countRedo(rec *Record, redone bool) {
	if !redone {
		r.summary.Skipped += min(rec.NumPages(), 1)
		return
	}
	r.summary.Redone++
	switch loser := r.txns[rec.Txn] != nil; {
	case loser && rec.Kind == Update:
		r.summary.Stolen-- // undo will count it, but it had never reached the disk
	case loser && rec.Kind == CLR:
		r.summary.Stolen++ // its update was counted out above, or is on the disk
	case rec.changesRow():
		r.summary.Missing++
	}
}
