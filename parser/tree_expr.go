package parser

import "ariesdb/internal/value"

// An Expr is a pointer to one of the types in this file. Parentheses leave no
// node. No tree is higher than maxHeight, so it is safe to recurse over one.
type Expr interface{ expr() }

// Literal is a constant that is the same in every statement of this shape.
// TRUE and FALSE are the integers 1 and 0. A number includes its minus sign.
type Literal struct{ Value value.Value }

// Param is the value at Index in the statement's arguments. It stands for a
// literal or a placeholder.
type Param struct{ Index int }

// Column is "name" or "table.name".
type Column struct{ Table, Name Name }

// Unary is Neg, Plus, BitNot or Not applied to X.
type Unary struct {
	Op  Op
	X   Expr
	Pos Pos
}

// Binary is Left Op Right. Every spelling of a test for NULL is Is or IsNot
// with a NULL *Literal on the right. "x IS TRUE" is "(NOT NOT x) IS 1".
type Binary struct {
	Op          Op
	Left, Right Expr
	Pos         Pos
}

// Between is "X [NOT] BETWEEN Low AND High".
type Between struct {
	X, Low, High Expr
	Not          bool
}

// Like is "X [NOT] LIKE Pattern [ESCAPE Escape]".
type Like struct {
	X, Pattern Expr
	Escape     Expr // nil when absent
	Not        bool
	Pos        Pos
}

// In is "X [NOT] IN (List)", or "X [NOT] IN (Select)" if Select is not nil. The
// list may be empty. "X IN t" is "X IN (SELECT * FROM t)".
type In struct {
	X      Expr
	List   []Expr
	Select *Select
	Not    bool
	Pos    Pos
}

// Case is "CASE [Operand] WHEN ... THEN ... [ELSE Else] END".
type Case struct {
	Operand Expr // nil when absent
	Whens   []When
	Else    Expr // nil when absent
}

// When is one arm of a Case.
type When struct{ Cond, Then Expr }

// Cast is "CAST(X AS Type)" or "X::Type".
type Cast struct {
	X    Expr
	Type Type
}

// Call is a function or an aggregate. CURRENT_DATE, CURRENT_TIME and
// CURRENT_TIMESTAMP are calls with no arguments.
type Call struct {
	Name     Name
	Args     []Expr
	Distinct bool
	Star     bool // count(*)
}

// Exists is "EXISTS (Select)".
type Exists struct{ Select *Select }

// Subquery is a query used as a value.
type Subquery struct {
	Select *Select
	Pos    Pos
}

// An Op is an operator.
type Op uint8

// The binary operators, then the unary ones.
const (
	Or Op = iota
	And
	Eq
	Ne
	Is
	IsNot
	Lt
	Le
	Gt
	Ge
	BitAnd
	BitOr
	ShiftLeft
	ShiftRight
	Add
	Sub
	Mul
	Div
	Mod
	Concat

	Neg
	Plus
	BitNot
	Not
)

var opText = [...]string{
	"OR", "AND", "=", "<>", "IS", "IS NOT", "<", "<=", ">", ">=", "&", "|", "<<", ">>",
	"+", "-", "*", "/", "%", "||", "-", "+", "~", "NOT",
}

func (op Op) String() string { return opText[op] }

func (*Literal) expr()  {}
func (*Param) expr()    {}
func (*Column) expr()   {}
func (*Unary) expr()    {}
func (*Binary) expr()   {}
func (*Between) expr()  {}
func (*Like) expr()     {}
func (*In) expr()       {}
func (*Case) expr()     {}
func (*Cast) expr()     {}
func (*Call) expr()     {}
func (*Exists) expr()   {}
func (*Subquery) expr() {}
