package parser

// CreateTable has either Columns or a Select. Constraints written on a column
// are gathered with those written on the table.
type CreateTable struct {
	Table       Name
	IfNotExists bool
	Hash        bool // USING HASH
	Order       int  // ORDER N, as in the short form; 0 when not given
	Columns     []ColumnDef
	PrimaryKey  []Name // nil when there is none
	Unique      [][]Name
	Checks      []Check
	Select      *Select
}

// A ColumnDef declares a column.
type ColumnDef struct {
	Name    Name
	Type    Type
	NotNull bool
	Default *StoredExpr // nil when absent
}

// A Type is a type's name, which the parser does not judge.
type Type struct {
	Name  string // lower case, single spaces: "varchar", "double precision"; "" when absent
	Sizes []int  // the numbers in parentheses
	Pos   Pos
}

// A StoredExpr is kept in the catalog as Text, which ParseExpr reads again. It
// holds no Param.
type StoredExpr struct {
	Expr Expr
	Text string
	Pos  Pos
}

// A Check is a CHECK constraint.
type Check struct {
	Name Name // from CONSTRAINT name; empty when absent
	StoredExpr
}

// CreateIndex is CREATE [UNIQUE] INDEX.
type CreateIndex struct {
	Index, Table              Name
	Unique, IfNotExists, Hash bool
	Columns                   []IndexColumn
}

// An IndexColumn is one column of an index.
type IndexColumn struct {
	Name Name
	Desc bool
}

// DropTable is DROP TABLE [IF EXISTS].
type DropTable struct {
	Table    Name
	IfExists bool
}

// DropIndex is DROP INDEX [IF EXISTS].
type DropIndex struct {
	Index    Name
	IfExists bool
}

func (*CreateTable) stmt() {}
func (*CreateIndex) stmt() {}
func (*DropTable) stmt()   {}
func (*DropIndex) stmt()   {}
