// Package engine is ariesdb for Go programs: an embedded SQL database with
// transactions that survive a crash. It is the only package of this module that
// other programs should import.
//
// [Open] returns a [DB], which any number of goroutines may share. A statement
// run on the DB is a transaction of its own. [DB.Update] runs several as one,
// and tries again when that transaction collides with another:
//
//	db, err := engine.Open("bank", nil)
//	...
//	err = db.Update(ctx, nil, func(tx *engine.Tx) error {
//		if _, err := tx.Exec(ctx, "update account set cash = cash - ? where id = ?", 10, 1); err != nil {
//			return err
//		}
//		_, err := tx.Exec(ctx, "update account set cash = cash + $1 where id = $2", 10, 2)
//		return err
//	})
//
// A commit has been synced to the disk by the time that it returns.
//
// # Values
//
// A parameter may be nil, an integer, a float, a bool (stored as 0 or 1), a
// string, a []byte, a time.Time (stored as text, in UTC), a pointer to one of
// these, or a [database/sql/driver.Valuer]. [Rows.Scan] converts them back.
//
// # database/sql
//
// Importing this package registers the driver "ariesdb", whose data source name
// is the database's folder:
//
//	db, err := sql.Open("ariesdb", "bank")
//
// To open with [Options], pass [DB.Connector] to [database/sql.OpenDB].
package engine
