package repl

import (
	"errors"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/chzyer/readline"
	"golang.org/x/term"
)

// An editor reads lines from the terminal, with history and completion. It
// wraps the readline library, and steps round that library's faults.
type editor struct {
	lines    *readline.Instance
	keyboard *keyboard
	input    io.Closer
	history  *history
	events   chan event
	closed   chan struct{}
	prompt   string
}

// An event is a line that was typed, or a request for the names to complete.
type event struct {
	line  string
	err   error
	names chan<- []string
}

var (
	errLineCancelled = readline.ErrInterrupt
	errHungUp        = errors.New("the terminal has gone")
)

func newEditor() (*editor, error) {
	e := &editor{keyboard: &keyboard{from: readline.Stdin}, events: make(chan event, 1), closed: make(chan struct{})}
	input := readline.NewCancelableStdin(e.keyboard)
	lines, err := readline.NewEx(&readline.Config{
		Stdin:                  input,
		HistoryLimit:           historyLimit,
		HistorySearchFold:      true,
		DisableAutoSaveHistory: true, // it would save lines, not statements
		AutoComplete:           completer{e.askForNames},
		Painter:                painter{},
		Listener:               readline.FuncListener(obeyMark),
		FuncFilterInputRune:    e.filterKey,
		FuncGetWidth:           terminalWidth,
	})
	if err != nil {
		return nil, err
	}
	e.lines, e.input, e.history = lines, input, openHistory()
	// Without a first entry, Ctrl-R followed by Ctrl-C panics.
	e.recall("")
	for _, entry := range e.history.entries {
		e.recall(entry)
	}
	return e, nil
}

func (e *editor) close() {
	close(e.closed)
	_ = e.input.Close() // or the library waits for one more key
	_ = e.lines.Close() // it restores the terminal, which may have gone
}

// terminalWidth never returns 0, at which the library loops for ever.
func terminalWidth() int {
	if width, _, err := term.GetSize(int(os.Stdout.Fd())); err == nil && width > 0 {
		return width
	}
	return 80
}

// ask shows the prompt and returns at once. The line is the last event to arrive.
func (e *editor) ask(prompt string) <-chan event {
	e.prompt = prompt
	e.lines.SetPrompt(prompt)
	go func() {
		line, err := e.lines.Readline()
		if e.keyboard.gone.Load() {
			err = errHungUp // the library would pass off half a line as a whole one
		}
		e.events <- event{line: strings.ReplaceAll(line, string(newlineMark), "\n"), err: err}
	}()
	return e.events
}

// setPrompt changes the prompt that is showing.
func (e *editor) setPrompt(prompt string) {
	if prompt != e.prompt {
		e.prompt = prompt
		e.lines.SetPrompt(prompt)
		e.lines.Refresh()
	}
}

// askForNames runs on the library's goroutine, which may not touch a client.
func (e *editor) askForNames() []string {
	names := make(chan []string, 1)
	e.events <- event{names: names}
	select {
	case answer := <-names:
		return answer
	case <-e.closed:
		return nil
	}
}

// remember adds a statement to the history, as one entry however many its lines.
func (e *editor) remember(statement string) {
	// After a search, the library would save the entry found in place of this one.
	e.recall("")
	if strings.TrimSpace(statement) != "" {
		entry := strings.ReplaceAll(statement, "\n", string(newlineMark))
		e.recall(entry)
		e.history.add(entry)
	}
}

// recall puts an entry within reach of the Up arrow and Ctrl-R.
func (e *editor) recall(entry string) {
	_ = e.lines.SaveHistory(entry) // it has no file that could fail
}

// filterKey takes over Ctrl-Z, for which the library would stop the parent
// process, even if that is the user's shell.
func (e *editor) filterKey(key rune) (rune, bool) {
	if key != readline.CharCtrlZ {
		return key, true
	}
	e.lines.Clean()
	_ = e.lines.Terminal.ExitRawMode() // a terminal that has gone shows at the next read
	suspend()
	_ = e.lines.Terminal.EnterRawMode()
	e.lines.Refresh()
	return readline.CharBell, true // a key that does nothing
}

// obeyMark is called after each key. If that was one of the keyboard's marks,
// which the library has just inserted, it does what the mark stands for.
func obeyMark(line []rune, cursor int, key rune) ([]rune, int, bool) {
	if cursor == 0 || line[cursor-1] != key {
		return nil, 0, false
	}
	switch key {
	case tabMark:
		line[cursor-1] = '\t'
		return line, cursor, true
	case deleteMark:
		return slices.Delete(line, cursor-1, min(cursor+1, len(line))), cursor - 1, true
	}
	return nil, 0, false
}

// A painter shows where the lines of a recalled statement were broken.
type painter struct{}

func (painter) Paint(line []rune, _ int) []rune {
	shown := slices.Clone(line)
	for i, r := range shown {
		switch r {
		case newlineMark:
			shown[i] = '↵'
		case tabMark, deleteMark:
			shown[i] = ' '
		}
	}
	return shown
}
