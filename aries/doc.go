// Package aries is write-ahead logging and recovery after Mohan and others,
// "ARIES" (1992). It is a part of the ariesdb engine, not a public API.
//
// The buffer pool may write an uncommitted change to disk (steal) and need not
// write a committed one (no force). So after a crash the data file may hold
// too much and too little at once. The log puts that right. Each change is
// first described by a record, and each page carries the LSN of the last
// record applied to it, its pageLSN. Restart reads the log three times:
//
//	          oldest change    least       last
//	          of a loser       recLSN      checkpoint      crash
//	log  ───────────┼────────────┼────────────┼──────────────┤
//	analysis                                  ├─────────────►│  analysis.go
//	redo                         ├──────────────────────────►│  redo.go
//	undo            │◄───────────────────────────────────────┤  undo.go
//
// Analysis finds which transactions were unfinished and which pages may be
// stale. Redo repeats history, for winners and losers alike, until the pages
// are as they were at the crash. Undo then rolls the losers back just as an
// abort would, logging a compensation log record (CLR) for each change undone.
//
// Read record.go first, then restart.go and the three phases. log.go is the
// log that they read, checkpoint.go what bounds their work, and events.go what
// they report. docs/architecture.md numbers the invariants.
package aries
