package parser

type createRule struct {
	Method string           `parser:"  @('btree' | 'hash') 'table'"`
	Short  *tableRule       `parser:"  @@"`
	Order  terminal         `parser:"  ('order' @Constant)?"`
	Table  *createTableRule `parser:"| 'table' @@"`
	Unique bool             `parser:"| @'unique'? 'index'"`
	Index  *createIndexRule `parser:"  @@"`
}

type createTableRule struct {
	IfNotExists bool          `parser:"((?= 'if' 'not') @'if' 'not' 'exists')?"`
	Table       tableRule     `parser:"@@"`
	Elements    []elementRule `parser:"('(' @@ (',' @@)* ')')?"`
	Method      string        `parser:"('using' @('btree' | 'hash'))?"`
	Order       terminal      `parser:"('order' @Constant)?"`
	Select      *selectRule   `parser:"('as' @@)?"`
}

// An elementRule is a column, or a constraint on the table.
type elementRule struct {
	Column      *nameRule        `parser:"  @@"`
	Type        *typeRule        `parser:"  @@?"`
	Constraints []constraintRule `parser:"  @@*"`
	Pos         position
	Name        *nameRule   `parser:"| ('constraint' @@)?"`
	PrimaryKey  *sortedRule `parser:"  ( 'primary' 'key' @@"`
	Unique      *sortedRule `parser:"  | 'unique' @@"`
	Check       *exprRule   `parser:"  | 'check' '(' @@ ')' )"`
}

type typeRule struct {
	Pos   position
	Words []string   `parser:"@Name @(Name | 'with')*"`
	Sizes []sizeRule `parser:"('(' @@ (',' @@)? ')')?"`
}

type sizeRule struct {
	Token terminal `parser:"@Constant"`
}

type constraintRule struct {
	Pos     position
	Name    *nameRule    `parser:"('constraint' @@)?"`
	Word    string       `parser:"( @'primary' 'key' ('asc' | 'desc')? | @'not' 'null' | @'null' | @'unique'"`
	Default *operandRule `parser:"| 'default' @@"`
	Check   *exprRule    `parser:"| 'check' '(' @@ ')' )"`
}

type sortedRule struct {
	Columns []sortedColumnRule `parser:"'(' @@ (',' @@)* ')'"`
}

type sortedColumnRule struct {
	Name nameRule `parser:"@@"`
	Desc bool     `parser:"(@'desc' | 'asc')?"`
}

type createIndexRule struct {
	IfNotExists bool       `parser:"((?= 'if' 'not') @'if' 'not' 'exists')?"`
	Index       nameRule   `parser:"@@"`
	Table       tableRule  `parser:"'on' @@"`
	Before      string     `parser:"('using' @('btree' | 'hash'))?"`
	Columns     sortedRule `parser:"@@"`
	After       string     `parser:"('using' @('btree' | 'hash'))?"`
}

type dropRule struct {
	What     string    `parser:"@('table' | 'index')"`
	IfExists bool      `parser:"((?= 'if' 'exists') @'if' 'exists')?"`
	Name     tableRule `parser:"@@"`
}
