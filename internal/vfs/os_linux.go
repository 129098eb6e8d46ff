package vfs

import (
	"errors"
	"io/fs"

	"golang.org/x/sys/unix"
)

// earlyWriteBack is the size from which a write is sent on to the disk at once.
const earlyWriteBack = 64 << 10

// WriteAt also starts the write-back of a large write, without waiting for it.
// The disk then works while the caller does, and the sync that follows is short.
func (f osFile) WriteAt(p []byte, off int64) (int, error) {
	n, err := f.File.WriteAt(p, off)
	if err == nil && n >= earlyWriteBack {
		// Only a hint: a write-back that fails is reported by the next Sync.
		_ = unix.SyncFileRange(int(f.Fd()), off, int64(n), unix.SYNC_FILE_RANGE_WRITE)
	}
	return n, err
}

// Sync uses fdatasync, which saves the bytes and the size but not the file's times.
func (f osFile) Sync() error {
	conn, err := f.SyscallConn()
	if err != nil {
		return err
	}
	var failure error
	err = conn.Control(func(fd uintptr) {
		failure = unix.Fdatasync(int(fd))
		for errors.Is(failure, unix.EINTR) {
			failure = unix.Fdatasync(int(fd))
		}
	})
	if err = errors.Join(err, failure); err != nil {
		return &fs.PathError{Op: "sync", Path: f.Name(), Err: err}
	}
	return nil
}
