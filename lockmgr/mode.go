package lockmgr

// A Mode says what the holder of a lock may do.
type Mode uint8

// The modes. No mode is weaker than one listed before it.
const (
	None Mode = iota
	IS        // intends to read some keys
	IX        // intends to write some keys
	S         // reads all of it
	SIX       // reads all of it, and intends to write some keys
	X         // reads and writes all of it
)

var compatible = [X + 1][X + 1]bool{
	None: {None: true, IS: true, IX: true, S: true, SIX: true, X: true},
	IS:   {None: true, IS: true, IX: true, S: true, SIX: true},
	IX:   {None: true, IS: true, IX: true},
	S:    {None: true, IS: true, S: true},
	SIX:  {None: true, IS: true},
	X:    {None: true},
}

func (m Mode) String() string { return [...]string{"none", "IS", "IX", "S", "SIX", "X"}[m] }

// Covers reports whether m allows everything that other does.
func (m Mode) Covers(other Mode) bool { return m.join(other) == m }

// conflicts reports whether two transactions cannot hold m and other together.
func (m Mode) conflicts(other Mode) bool { return !compatible[m][other] }

// join returns the weakest mode that covers both. The modes form a chain,
// except that S and IX stand side by side:
//
//	            ┌ IX ┐
//	None ─ IS ──┤    ├── SIX ─ X
//	            └ S ─┘
func (m Mode) join(other Mode) Mode {
	if min(m, other) == IX && max(m, other) == S {
		return SIX
	}
	return max(m, other)
}

// intention returns the table lock that must precede a key lock in mode m.
func (m Mode) intention() Mode {
	if S.Covers(m) {
		return IS
	}
	return IX
}
