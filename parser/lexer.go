package parser

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A lexer finds the tokens in src, which may be only the start of the input.
// Where src ends in mid-token it returns tokMore and stays at that token, to be
// called again once src is longer.
type lexer struct {
	src   string
	atEOF bool // src will not grow
	pos   int

	// searched is how far the token at pos is known to reach. It keeps a huge
	// string that arrives in small reads from being searched again and again.
	searched int

	midLine bool // a token has been seen on this line, so # starts no comment
}

// next returns the next token, passing over spaces and comments.
func (l *lexer) next() token {
	for {
		start := l.pos
		for start < len(l.src) && l.src[start] == ' ' {
			start++
		}
		l.pos = start
		k, end := l.scan(start)
		t := token{start: int32(start), end: int32(end), kind: k}
		switch k {
		case tokSpace:
			l.pos = end
			continue
		case tokMore, tokEnd:
			return t
		case tokWord:
			t.keyword = lookUpKeyword(l.src[start:end])
		default:
		}
		l.pos, l.midLine = end, k != tokNewline
		return t
	}
}

// tokSpace is white space or a comment. It never leaves the lexer.
const tokSpace kind = 0xff

// scan returns the kind and the end of the token that starts at i.
func (l *lexer) scan(i int) (kind, int) {
	if i == len(l.src) {
		return l.unless(tokEnd, i)
	}
	switch c := l.src[i]; c {
	case '\n', '\r':
		return tokNewline, i + 1
	case '\t', '\f', '\v':
		return tokSpace, i + 1
	case '(':
		return tokOpen, i + 1
	case ')':
		return tokClose, i + 1
	case ',':
		return tokComma, i + 1
	case ';':
		return tokSemicolon, i + 1
	case '0', '1', '2', '3', '4', '5', '6', '7', '8', '9':
		return l.number(i)
	case '\'':
		return l.quoted(tokString, i+1, c)
	case '"', '`':
		return l.quoted(tokQuoted, i+1, c)
	case '[':
		return l.quoted(tokQuoted, i+1, ']')
	case '?', '$':
		return l.placeholder(i)
	case 'x', 'X':
		if strings.HasPrefix(l.src[i+1:], "'") {
			return l.quoted(tokBlob, i+2, '\'')
		}
		return l.unless(tokWord, l.wordEnd(i))
	default:
		if c >= utf8.RuneSelf {
			return l.beyondASCII(i)
		}
		if isWordByte[c] {
			return l.unless(tokWord, l.wordEnd(i))
		}
		return l.symbol(i)
	}
}

// unless returns a token that ends at end, unless more input could lengthen it.
func (l *lexer) unless(k kind, end int) (kind, int) {
	if !l.atEOF && len(l.src)-end < utf8.UTFMax && !utf8.FullRuneInString(l.src[end:]) {
		l.searched = end
		return tokMore, end
	}
	return k, end
}

var isWordByte = func() (table [256]bool) {
	for c := range utf8.RuneSelf {
		table[c] = c == '_' || c == '$' || isWordRune(rune(c))
	}
	return table
}()

func isWordRune(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) }
func isDigit(c byte) bool    { return c-'0' <= 9 }

func (l *lexer) wordEnd(i int) int {
	src := l.src
	for i = max(i, l.searched); i < len(src); {
		if isWordByte[src[i]] {
			i++
			continue
		}
		if src[i] < utf8.RuneSelf {
			break
		}
		r, size := utf8.DecodeRuneInString(src[i:])
		if !isWordRune(r) {
			break
		}
		i += size
	}
	return i
}

func (l *lexer) beyondASCII(i int) (kind, int) {
	if !l.atEOF && !utf8.FullRuneInString(l.src[i:]) {
		return tokMore, i
	}
	switch r, size := utf8.DecodeRuneInString(l.src[i:]); {
	case isWordRune(r):
		return l.unless(tokWord, l.wordEnd(i))
	case isSpace(r):
		return tokSpace, i + size
	default:
		return tokBad, i + size
	}
}

// isSpace includes the byte-order mark, which joined files hold in their
// middle, and the zero-width space, which web pages leave in what is pasted.
func isSpace(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' }

// number takes all that clings to a digit, and only then asks what it is.
func (l *lexer) number(start int) (kind, int) {
	src := l.src
	end := start
	if l.searched <= start {
		for end < len(src) && isDigit(src[end]) {
			end++
		}
		if end < len(src) && src[end] < utf8.RuneSelf && src[end] != '.' && !isWordByte[src[end]] {
			return tokInt, end
		}
	}
	for end = l.wordEnd(end); end < len(src); end = l.wordEnd(end + 1) {
		isSign := src[end] == '+' || src[end] == '-'
		if src[end] != '.' && (!isSign || !awaitsExponent(src[start:end])) {
			break
		}
	}
	if k, _ := l.unless(tokOdd, end); k == tokMore {
		return k, end
	}
	return numberKind(src[start:end]), end
}

func (l *lexer) placeholder(i int) (kind, int) {
	k, end := l.unless(tokParam, l.wordEnd(i+1))
	if k == tokParam && l.src[i:end] != "?" && !allDigits(l.src[i+1:end]) {
		return tokBad, end
	}
	return k, end
}

// quoted scans from i to the closing quote. A doubled one stands for itself.
func (l *lexer) quoted(k kind, i int, quote byte) (kind, int) {
	start := i
	for i = max(i, l.searched); ; i += 2 {
		n := strings.IndexByte(l.src[i:], quote)
		if n < 0 {
			return l.unless(tokBad, len(l.src))
		}
		i += n
		if i+1 == len(l.src) && !l.atEOF {
			l.searched = i
			return tokMore, i
		}
		if i+1 == len(l.src) || l.src[i+1] != quote {
			return ifClean(k, l.src[start:i]), i + 1
		}
	}
}

// symbol scans an operator or a comment.
func (l *lexer) symbol(i int) (kind, int) {
	c := l.src[i]
	if c == '#' && !l.midLine {
		return l.lineComment(i)
	}
	if i+1 == len(l.src) && !l.atEOF {
		return tokMore, i
	}
	pair := l.src[i:min(i+2, len(l.src))]
	switch pair {
	case "--":
		return l.lineComment(i)
	case "/*":
		return l.blockComment(i)
	case "<=", ">=", "<>", "!=", "==", "||", "<<", ">>":
		return tokOperator, i + 2
	case "::":
		return tokPunct, i + 2
	}
	switch c {
	case '+', '-', '*', '/', '%', '=', '<', '>', '&', '|':
		return tokOperator, i + 1
	case '~', ':':
		return tokPunct, i + 1
	case '.':
		if len(pair) == 2 && isDigit(pair[1]) {
			return l.number(i)
		}
		return tokPeriod, i + 1
	}
	return tokBad, i + 1
}

func (l *lexer) lineComment(start int) (kind, int) {
	end := len(l.src)
	from := max(start, l.searched)
	if n := strings.IndexAny(l.src[from:], "\r\n"); n >= 0 {
		end = from + n
	} else if !l.atEOF {
		return l.unless(tokSpace, end)
	}
	return ifClean(tokSpace, l.src[start:end]), end
}

func (l *lexer) blockComment(start int) (kind, int) {
	from := max(start+2, l.searched-1) // the last byte searched may be the star
	n := strings.Index(l.src[from:], "*/")
	if n < 0 {
		return l.unless(tokBad, len(l.src))
	}
	return ifClean(tokSpace, l.src[start:from+n]), from + n + 2
}

// ifClean returns k if text is UTF-8 with no NUL, and otherwise tokBad.
func ifClean(k kind, text string) kind {
	if strings.IndexByte(text, 0) >= 0 || !utf8.ValidString(text) {
		return tokBad
	}
	return k
}

// tokenize returns the tokens of one whole statement, less its newlines.
func tokenize(text string, tokens []token) []token {
	lex := lexer{src: text, atEOF: true, midLine: true}
	for t := lex.next(); t.kind != tokEnd; t = lex.next() {
		if t.kind != tokNewline {
			tokens = append(tokens, t)
		}
	}
	return tokens
}
