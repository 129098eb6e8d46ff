package engine

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"
)

// Between attempts Update pauses for a random time, whose bound doubles, so that
// transactions that collided do not meet again in step.
const (
	maxAttempts  = 100
	firstPause   = 200 * time.Microsecond
	longestPause = 100 * time.Millisecond
)

// Update calls work in a new transaction, and commits it if work returns nil. If
// work returns an error or panics, the transaction is rolled back.
//
// After ErrDeadlock or ErrSerialization, Update starts again, up to 100 times or
// until ctx ends. So work must be fit to run more than once, and should return
// the errors that it meets. opts may be nil.
func (db *DB) Update(ctx context.Context, opts *TxOptions, work func(tx *Tx) error) error {
	for attempt, pause := 1, firstPause; ; attempt, pause = attempt+1, min(2*pause, longestPause) {
		err := db.attempt(ctx, opts, work)
		if attempt == maxAttempts || !errors.Is(err, ErrDeadlock) && !errors.Is(err, ErrSerialization) {
			return err
		}
		select {
		case <-time.After(rand.N(pause)):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (db *DB) attempt(ctx context.Context, opts *TxOptions, work func(tx *Tx) error) error {
	tx, err := db.Begin(ctx, opts)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // if this fails, so will whatever comes next
	if err := work(tx); err != nil {
		return err
	}
	return tx.Commit()
}
