package parser

// Select is a query: one core, or several combined from left to right.
type Select struct {
	Cores         []*Core
	OrderBy       []OrderTerm
	Limit, Offset Expr // nil when absent
}

// A SetOp combines a core with the result of the cores before it.
type SetOp uint8

// The first core has NoSetOp.
const (
	NoSetOp SetOp = iota
	Union
	UnionAll
	Intersect
	Except
)

func (op SetOp) String() string {
	return [...]string{"", "UNION", "UNION ALL", "INTERSECT", "EXCEPT"}[op]
}

// A Core is one SELECT ... FROM ... WHERE ... GROUP BY ... HAVING. A VALUES
// list used as a query is one core for each row, joined by UNION ALL.
type Core struct {
	Op       SetOp
	Distinct bool
	Columns  []ResultColumn
	From     Source // nil when absent
	Where    Expr   // nil when absent
	GroupBy  []Expr // an ordinal is an integer *Literal
	Having   Expr   // nil when absent
	Pos      Pos
}

// A ResultColumn is an expression, "*" or "t.*".
type ResultColumn struct {
	Expr  Expr   // nil for a star
	Table Name   // the t of "t.*"
	Alias Name   // empty when absent
	Text  string // the expression as written
	Pos   Pos
}

// An OrderTerm is one key of ORDER BY.
type OrderTerm struct {
	Expr       Expr // an ordinal is an integer *Literal
	Desc       bool
	NullsFirst bool // as stated, or else true for ascending order
	Pos        Pos
}

// A Source is what FROM reads: a *Table, a *Derived or a *Join.
type Source interface{ source() }

// Table is a table by name.
type Table struct{ Name, Alias Name }

// Derived is a subquery in FROM.
type Derived struct {
	Select *Select
	Alias  Name
	Pos    Pos
}

// Join is two sources. Comma, CROSS and INNER joins differ only in having a
// condition or none.
type Join struct {
	Left, Right Source
	Outer       bool // LEFT JOIN
	Natural     bool
	On          Expr // nil when absent
	Using       []Name
	Pos         Pos
}

// Insert has either Rows or a Select. DEFAULT VALUES is one row of no values.
type Insert struct {
	Table   Name
	Columns []Name   // nil: all, in order
	Rows    [][]Expr // equally long; a nil Expr is the word DEFAULT
	Select  *Select
}

// Update is UPDATE ... SET ... WHERE.
type Update struct {
	Table, Alias Name
	Set          []Assignment
	Where        Expr // nil when absent
}

// An Assignment is "column = value".
type Assignment struct {
	Column Name
	Value  Expr // nil for the word DEFAULT
}

// Delete is DELETE FROM ... WHERE.
type Delete struct {
	Table, Alias Name
	Where        Expr // nil when absent
}

// Explain is EXPLAIN [QUERY PLAN] of a statement.
type Explain struct{ Stmt Stmt }

func (*Table) source()   {}
func (*Derived) source() {}
func (*Join) source()    {}

func (*Select) stmt()  {}
func (*Insert) stmt()  {}
func (*Update) stmt()  {}
func (*Delete) stmt()  {}
func (*Explain) stmt() {}
