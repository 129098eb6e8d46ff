package render

import (
	"io"
	"strings"
)

// A Table aligns rows under a header:
//
//	key | value
//	----+------
//	  1 | Ada
//
// It escapes and measures each cell. Add rows, then print it with String or
// Flush. A long result is flushed now and then, so that it need not fit in
// memory; a later row may then widen a column, and none is ever cut.
type Table struct {
	style   Style
	header  []string
	widths  []int
	right   []bool
	cells   []string // the rows not yet flushed, one after another
	size    int
	started bool // the header has been drawn
}

// widestPadding bounds a column's width, so that one huge value does not make
// every other row huge.
const widestPadding = 200

// NewTable returns an empty table with the given column names.
func NewTable(style Style, header ...string) *Table {
	t := &Table{style: style, widths: make([]int, len(header)), right: make([]bool, len(header))}
	t.Add(header...)
	t.header, t.cells, t.size = t.cells, nil, 0
	return t
}

// AlignRight sets the given columns, counted from 0, flush right. It returns t.
func (t *Table) AlignRight(columns ...int) *Table {
	for _, c := range columns {
		t.right[c] = true
	}
	return t
}

// Add appends a row. Cells missing from its end are empty.
func (t *Table) Add(row ...string) {
	for i := range t.widths {
		cell := ""
		if i < len(row) {
			cell = Escape(row[i])
		}
		t.widths[i] = max(t.widths[i], min(Width(cell), widestPadding))
		t.cells = append(t.cells, cell)
		t.size += len(cell) + 1
	}
}

// Size returns roughly how many bytes of rows wait to be flushed.
func (t *Table) Size() int { return t.size }

// String draws what Flush would write.
func (t *Table) String() string { return string(t.draw()) }

// Flush writes the rows added so far, after the header the first time.
func (t *Table) Flush(w io.Writer) error {
	text := t.draw()
	t.cells, t.size, t.started = t.cells[:0], 0, true
	_, err := w.Write(text)
	return err
}

func (t *Table) draw() []byte {
	var text []byte
	bar := t.style.Paint(Faint, "|")
	if !t.started {
		text = t.appendRow(text, t.header, bar, t.style)
		rules := make([]string, len(t.widths))
		for i, width := range t.widths {
			rules[i] = strings.Repeat("-", width)
		}
		text = append(append(text, t.style.Paint(Faint, strings.Join(rules, "-+-"))...), '\n')
	}
	for rest := t.cells; len(rest) > 0; rest = rest[len(t.widths):] {
		text = t.appendRow(text, rest[:len(t.widths)], bar, Style{})
	}
	return text
}

// appendRow leaves no spaces at the end of the line.
func (t *Table) appendRow(text []byte, row []string, bar string, bold Style) []byte {
	gap := 0
	for i, cell := range row {
		if i > 0 {
			text, gap = append(appendSpaces(text, gap+1), bar...), 1
		}
		padding := max(0, t.widths[i]-Width(cell))
		if t.right[i] {
			gap, padding = gap+padding, 0
		}
		if cell != "" {
			text, gap = append(appendSpaces(text, gap), bold.Paint(Bold, cell)...), 0
		}
		gap += padding
	}
	return append(text, '\n')
}

func appendSpaces(text []byte, n int) []byte {
	for range n {
		text = append(text, ' ')
	}
	return text
}
