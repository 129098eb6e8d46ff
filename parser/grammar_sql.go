package parser

type selectRule struct {
	First   coreRule       `parser:"@@"`
	Rest    []compoundRule `parser:"@@*"`
	OrderBy []orderRule    `parser:"('order' 'by' @@ (',' @@)*)?"`
	Limit   *exprRule      `parser:"( 'limit' @@"`
	Count   *exprRule      `parser:"  (',' @@)? )?"`
	Offset  *exprRule      `parser:"('offset' @@)?"`
}

type compoundRule struct {
	Op   string   `parser:"(@'union' (@'all' | 'distinct')? | @'intersect' | @'except')"`
	Core coreRule `parser:"@@"`
}

type coreRule struct {
	Pos      position
	Distinct bool         `parser:"  'select' (@'distinct' | 'all')?"`
	Columns  []resultRule `parser:"  @@ (',' @@)*"`
	From     *sourceRule  `parser:"  ('from' @@)?"`
	Where    *exprRule    `parser:"  ('where' @@)?"`
	GroupBy  []exprRule   `parser:"  ('group' 'by' @@ (',' @@)*)?"`
	Having   *exprRule    `parser:"  ('having' @@)?"`
	Rows     []rowRule    `parser:"| 'values' @@ (',' @@)*"`
	Nested   *selectRule  `parser:"| '(' @@ ')'"`
}

type resultRule struct {
	Pos   position
	Star  bool       `parser:"  @'*'"`
	Table *nameRule  `parser:"| (?= (Name | Soft) '.' '*') @@ '.' '*'"`
	Expr  *exprRule  `parser:"| @@"`
	Alias *aliasRule `parser:"  @@?"`
}

type orderRule struct {
	Expr  exprRule `parser:"@@"`
	Desc  bool     `parser:"(@'desc' | 'asc')?"`
	Nulls string   `parser:"('nulls' @('first' | 'last'))?"`
}

type sourceRule struct {
	First itemRule     `parser:"@@"`
	Joins []joinedRule `parser:"@@*"`
}

type itemRule struct {
	Pos    position
	Table  *tableRule  `parser:"( @@"`
	Select *selectRule `parser:"| '(' ( (?= 'select' | 'values') @@"`
	Nested *sourceRule `parser:"      | @@ ) ')' )"`
	Alias  *aliasRule  `parser:"@@?"`
}

type joinedRule struct {
	Pos     position
	Natural bool       `parser:"( ',' | @'natural'?"`
	Left    bool       `parser:"  (@'left' 'outer'? | 'inner' | 'cross')? 'join' )"`
	Item    itemRule   `parser:"@@"`
	On      *exprRule  `parser:"( 'on' @@"`
	Using   *namesRule `parser:"| 'using' @@ )?"`
}

type insertRule struct {
	Into  *insertIntoRule `parser:"  'into' @@"`
	Key   *valueRule      `parser:"| @@"`
	Value *valueRule      `parser:"  @@"`
	Table *tableRule      `parser:"  'into' @@"`
}

type insertIntoRule struct {
	Table    tableRule   `parser:"@@"`
	Columns  *namesRule  `parser:"((?! '(' ('select' | 'values')) @@)?"`
	Rows     []rowRule   `parser:"( 'values' @@ (',' @@)*"`
	Defaults bool        `parser:"| @'default' 'values'"`
	Select   *selectRule `parser:"| @@ )"`
}

type rowRule struct {
	Pos    position
	Tuples bool       `parser:"  @Tuples"`
	Cells  []cellRule `parser:"| '(' @@ (',' @@)* ')'"`
	EndPos position
}

type cellRule struct {
	Default terminal  `parser:"  @'default'"`
	Expr    *exprRule `parser:"| @@"`
}

type updateRule struct {
	Table tableRule    `parser:"@@"`
	Key   *valueRule   `parser:"( @@"`
	Value *valueRule   `parser:"  @@"`
	Alias *aliasRule   `parser:"| @@?"`
	Set   []assignRule `parser:"  'set' @@ (',' @@)*"`
	Where *exprRule    `parser:"  ('where' @@)? )"`
}

type assignRule struct {
	Column nameRule `parser:"@@ '='"`
	Value  cellRule `parser:"@@"`
}

// An alias needs AS here, so that a misspelt WHERE can never pass for one.
type deleteRule struct {
	Table *tableRule   `parser:"  'from' @@"`
	Alias *aliasRule   `parser:"  ((?= 'as' | Name 'where') @@)?"`
	Where *exprRule    `parser:"  ('where' @@)?"`
	Short *keyFromRule `parser:"| @@"`
}

// An exprRule is flat: operands with operators between them. Lowering applies
// precedence, which spares the grammar a dozen rules for every operand.
type exprRule struct {
	Pos    position
	First  operandRule `parser:"@@"`
	Rest   []tailRule  `parser:"@@*"`
	EndPos position
}

type tailRule struct {
	Pos     position
	Op      string       `parser:"( @Operator | @'is' @'not'? (@'distinct' 'from')? | (?= 'not' ('like' | 'between')) @'not' @Operator )"`
	Right   *operandRule `parser:"  @@"`
	Postfix string       `parser:"| @'isnull' | @'notnull' | (?= 'not' 'null') @'not' @'null'"`
	NotIn   bool         `parser:"| @'not'? 'in'"`
	In      *inRule      `parser:"  @@"`
}

type inRule struct {
	Pos    position
	Tuple  bool        `parser:"  @Tuples"`
	Select *selectRule `parser:"| '(' ( (?= 'select' | 'values') @@"`
	List   []exprRule  `parser:"      | @@ (',' @@)* )? ')'"`
	Table  *nameRule   `parser:"| @@"`
	EndPos position
}

type operandRule struct {
	Pos      position
	Prefixes []string    `parser:"@('-' | '+' | '~' | 'not')*"`
	Constant bool        `parser:"( @Constant"`
	Cast     *castRule   `parser:"| (?= 'cast' '(') 'cast' '(' @@ ')'"`
	Named    *namedRule  `parser:"| @@"`
	Select   *selectRule `parser:"| '(' ( (?= 'select' | 'values') @@"`
	Nested   *exprRule   `parser:"      | @@ ) ')'"`
	Case     *caseRule   `parser:"| 'case' @@ 'end'"`
	Exists   *selectRule `parser:"| 'exists' '(' @@ ')' )"`
	Casts    []nameRule  `parser:"('::' @@)*"`
	EndPos   position
}

// A namedRule is a column or a call.
type namedRule struct {
	Name     terminal   `parser:"@(Name | Soft)"`
	Column   *nameRule  `parser:"( '.' @@"`
	Call     bool       `parser:"| @'('"`
	Star     bool       `parser:"  ( @'*'"`
	Distinct bool       `parser:"  | (@'distinct' | 'all')?"`
	Args     []exprRule `parser:"    @@ (',' @@)* )? ')' )?"`
}

type castRule struct {
	X    exprRule `parser:"@@"`
	Type typeRule `parser:"'as' @@"`
}

type caseRule struct {
	Operand *exprRule  `parser:"@@?"`
	Whens   []whenRule `parser:"@@ @@*"`
	Else    *exprRule  `parser:"('else' @@)?"`
}

type whenRule struct {
	Cond exprRule `parser:"'when' @@"`
	Then exprRule `parser:"'then' @@"`
}
