package engine_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log"
	"os"

	"ariesdb/engine"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// openBank returns a temporary database with two accounts, and what removes it.
func openBank() (db *engine.DB, remove func()) {
	dir, err := os.MkdirTemp("", "bank")
	check(err)
	db, err = engine.Open(dir, nil)
	check(err)
	_, err = db.Exec(context.Background(), `
		create table account (id integer primary key, owner text, cash integer check (cash >= 0));
		insert into account (owner, cash) values ('Ada', 100), ('Edgar', 50);`)
	check(err)
	return db, func() { check(errors.Join(db.Close(), os.RemoveAll(dir))) }
}

func Example() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "example")
	check(err)
	defer os.RemoveAll(dir)

	db, err := engine.Open(dir, nil)
	check(err)
	defer db.Close()

	_, err = db.Exec(ctx, "create table city (id integer primary key, name text, people integer)")
	check(err)
	_, err = db.Exec(ctx, "insert into city (name, people) values (?, ?), (?, ?)", "Oslo", 717_710, "Bergen", 291_940)
	check(err)

	rows, err := db.Query(ctx, "select name, people from city where people > $1 order by name", 100_000)
	check(err)
	defer rows.Close()
	for rows.Next() {
		var name string
		var people int
		check(rows.Scan(&name, &people))
		fmt.Println(name, people)
	}
	check(rows.Err())
	// Output:
	// Bergen 291940
	// Oslo 717710
}

func ExampleDB_Update() {
	ctx := context.Background()
	db, remove := openBank()
	defer remove()

	transfer := func(from, to, amount int) error {
		return db.Update(ctx, nil, func(tx *engine.Tx) error {
			if _, err := tx.Exec(ctx, "update account set cash = cash + ? where id = ?", amount, to); err != nil {
				return err
			}
			_, err := tx.Exec(ctx, "update account set cash = cash - ? where id = ?", amount, from)
			return err
		})
	}
	check(transfer(1, 2, 70))
	fmt.Println("overdrawn:", errors.Is(transfer(1, 2, 70), engine.ErrConstraint))

	var cash int
	check(db.QueryRow(ctx, "select cash from account where id = 2").Scan(&cash))
	fmt.Println(cash)
	// Output:
	// overdrawn: true
	// 120
}

// A snapshot does not see what is committed after it begins, and holds up no writer.
func ExampleDB_Begin() {
	ctx := context.Background()
	db, remove := openBank()
	defer remove()

	report, err := db.Begin(ctx, &engine.TxOptions{Level: engine.Snapshot, ReadOnly: true})
	check(err)
	defer report.Rollback()

	_, err = db.Exec(ctx, "delete from account")
	check(err)

	var total int
	check(report.QueryRow(ctx, "select sum(cash) from account").Scan(&total))
	fmt.Println(total)
	// Output: 150
}

func ExampleTx_Savepoint() {
	ctx := context.Background()
	db, remove := openBank()
	defer remove()

	tx, err := db.Begin(ctx, nil)
	check(err)
	defer tx.Rollback()
	_, err = tx.Exec(ctx, "update account set cash = cash + 1")
	check(err)
	check(tx.Savepoint("interest"))
	_, err = tx.Exec(ctx, "delete from account")
	check(err)
	check(tx.RollbackTo("interest"))
	check(tx.Commit())

	var total int
	check(db.QueryRow(ctx, "select sum(cash) from account").Scan(&total))
	fmt.Println(total)
	// Output: 152
}

func ExampleError() {
	db, remove := openBank()
	defer remove()

	_, err := db.Exec(context.Background(), "select *\nfrom acount")
	if e, ok := errors.AsType[*engine.Error](err); ok {
		fmt.Println(errors.Is(err, engine.ErrNoSuchTable), e.Line, e.Column, e.Hint)
	}
	// Output: true 2 6 did you mean "account"?
}

func Example_databaseSQL() {
	dir, err := os.MkdirTemp("", "example")
	check(err)
	defer os.RemoveAll(dir)

	db, err := sql.Open("ariesdb", dir)
	check(err)
	defer db.Close()

	_, err = db.Exec("create table note (id integer primary key, body text)")
	check(err)
	result, err := db.Exec("insert into note (body) values (?)", nil)
	check(err)
	id, err := result.LastInsertId()
	check(err)

	var body sql.NullString
	check(db.QueryRow("select body from note where id = ?", id).Scan(&body))
	fmt.Println(id, body.Valid)
	// Output: 1 false
}
