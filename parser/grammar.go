package parser

import plexer "github.com/alecthomas/participle/v2/lexer"

// The grammar is the tags of the ...Rule types, read in order as one text for
// each type: 'x' is a keyword or symbol, Name a type of terminal, @ captures
// into the field, @@ matches the field's own rule, and (?= ...) looks ahead.

// position is filled in by participle for fields named Pos and EndPos.
type position = plexer.Position

type statementRule struct {
	Explain bool         `parser:"( @'explain' ('query' 'plan')? )? ("`
	Insert  *insertRule  `parser:"  'insert' @@"`
	Update  *updateRule  `parser:"| 'update' @@"`
	Delete  *deleteRule  `parser:"| 'delete' @@"`
	Scan    *tableRule   `parser:"| (?= 'select' 'from') 'select' 'from' @@"`
	Select  *selectRule  `parser:"| (?= 'select' | 'values' | '(') @@"`
	Find    *keyFromRule `parser:"| 'find' @@"`
	Join    *joinRule    `parser:"| 'join' @@"`
	Lock    *lockRule    `parser:"| 'lock' @@"`
	Pretty  *tableRule   `parser:"| 'pretty' 'from'? @@"`
	Create  *createRule  `parser:"| 'create' @@"`
	Drop    *dropRule    `parser:"| 'drop' @@"`
	Control *controlRule `parser:"| @@"`
	Admin   *adminRule   `parser:"| @@ )"`
}

type nameRule struct {
	Token terminal `parser:"@(Name | Soft)"`
}

// A table's name may start with a digit, or be all digits.
type tableRule struct {
	Token terminal `parser:"@(Name | Soft | Odd | Constant)"`
}

type aliasRule struct {
	Token terminal `parser:"'as' @(Name | Soft | Constant) | @Name"`
}

type namesRule struct {
	Names []nameRule `parser:"'(' @@ (',' @@)* ')'"`
}

// valueRule is a key or a value in a short form.
type valueRule struct {
	Sign  string   `parser:"@('-' | '+')?"`
	Token terminal `parser:"@Constant"`
}

type keyFromRule struct {
	Key   valueRule `parser:"@@"`
	Table tableRule `parser:"'from' @@"`
}

type joinRule struct {
	Left      tableRule `parser:"@@"`
	LeftSide  string    `parser:"@('key' | 'val' | 'value')"`
	Right     tableRule `parser:"'on' @@"`
	RightSide string    `parser:"@('key' | 'val' | 'value')"`
}

type lockRule struct {
	Table tableRule `parser:"@@"`
	Key   valueRule `parser:"@@"`
}

type controlRule struct {
	Begin     bool          `parser:"( @'begin' ('transaction' | 'work')? | @'start' 'transaction' | (?= 'transaction' 'begin') 'transaction' @'begin' )"`
	Modes     []modeRule    `parser:"  (@@ ','?)*"`
	Savepoint *nameRule     `parser:"| 'savepoint' @@"`
	Release   *nameRule     `parser:"| 'release' ((?= 'savepoint' (Name | Soft)) 'savepoint')? @@"`
	Commit    bool          `parser:"| 'transaction'? ( @('commit' | 'end') ('transaction' | 'work')?"`
	Rollback  *rollbackRule `parser:"| @@ )"`
}

type rollbackRule struct {
	To *nameRule `parser:"('rollback' | 'abort') ('transaction' | 'work')? ('to' ((?= 'savepoint' (Name | Soft)) 'savepoint')? @@)?"`
}

type modeRule struct {
	Pos   position
	Level string `parser:"  'isolation' 'level' ( @('serializable' | 'optimistic' | 'snapshot') | @'repeatable' 'read' | 'read' @('committed' | 'uncommitted') )"`
	Read  string `parser:"| 'read' @('only' | 'write')"`
}

type adminRule struct {
	Checkpoint string     `parser:"  @'checkpoint' @'fuzzy'?"`
	Recover    string     `parser:"| @'recover' @'explain'?"`
	Backup     terminal   `parser:"| 'backup' 'to' @Constant"`
	Flush      *flushRule `parser:"| 'flush' @@"`
	Crash      *crashRule `parser:"| @@"`
	SetModes   []modeRule `parser:"| 'set' ( 'transaction' @@ (','? @@)*"`
	Set        *setRule   `parser:"        | @@ )"`
	Show       *showRule  `parser:"| @@"`
	Quit       bool       `parser:"| @('quit' | 'exit')"`
}

type flushRule struct {
	What      string   `parser:"  @('log' | 'pages')"`
	Page      terminal `parser:"| 'page' @Constant"`
	Partition terminal `parser:"  ('partition' @Constant)?"`
}

type crashRule struct {
	Kind  string   `parser:"'crash' ( @('power' | 'torn')"`
	After terminal `parser:"        | 'after' @Constant ('records' | 'record') )?"`
}

type setRule struct {
	Name  nameRule `parser:"@@ ('=' | 'to')?"`
	Value terminal `parser:"@~EOF (~EOF)*"`
}

type showRule struct {
	Isolation   bool      `parser:"'show' ( (?= 'transaction' 'isolation') 'transaction' @'isolation' 'level'"`
	Transaction bool      `parser:"| @'transaction'"`
	UUID        terminal  `parser:"  @Constant?"`
	Partition   *lockRule `parser:"| (?= 'partition' 'of') 'partition' 'of' @@"`
	Name        terminal  `parser:"| @(Name | Soft | 'all') 'level'? )?"`
}
