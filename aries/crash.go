package aries

// A CrashKind says how much of the log's unsynced end a simulated crash loses.
type CrashKind int

// The kinds of crash.
const (
	CrashPlain CrashKind = iota // nothing
	CrashPower                  // all of it
	CrashTorn                   // the second half of the last record
)

// Crash leaves the log's files as a crash of the given kind would, had every
// promise been kept with a sync of its own. The database must have halted.
func (l *Log) Crash(kind CrashKind) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.out == nil { // restart had not got as far as changing this log
		return nil
	}
	l.awaitSync()
	if err := l.writeOut(); err != nil {
		return err
	}
	size := l.newest().size
	switch {
	case kind == CrashPower:
		size = l.promisedSize
	case kind == CrashTorn && l.last > l.promised:
		size = (l.lastOffset + size) / 2
	}
	if err := l.out.Truncate(size); err != nil {
		return l.fail(err)
	}
	if err := l.out.Sync(); err != nil {
		return l.fail(err)
	}
	l.durable = l.promised
	// The last commit line would have proved this much, had syncs not been deferred.
	if l.promisedBefore > l.master.Synced {
		l.master.Synced = l.promisedBefore
		return l.fail(l.master.Write(l.FS, l.Dir))
	}
	return nil
}
