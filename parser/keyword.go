package parser

import (
	"slices"
	"strings"
)

// A role is a set of facts about a keyword.
type role uint8

const (
	reserved role = 1 << iota // never a name, unless quoted
	noAlias                   // a name, but never an alias without AS
	dangling                  // something must follow it
	verb                      // starts a statement
	infix                     // a binary operator
	constant                  // a value
	lacking                   // belongs to SQL that ariesdb refuses
)

type keyword struct {
	text string
	role role
}

var keywords = listKeywords([]keyword{
	{"create delete drop insert select set update values", verb | reserved | dangling},
	{"alter with", verb | reserved | dangling | lacking},
	{"explain join", verb | noAlias | dangling},
	{"abort backup begin checkpoint commit crash end exit find flush help lock pretty quit " +
		"recover release rollback savepoint show start transaction", verb | noAlias},
	{"analyze attach detach grant pragma reindex replace revoke truncate vacuum", verb | noAlias | lacking},
	{"and between escape like or", reserved | dangling | infix},
	{"all as case check constraint distinct else except exists from group having in intersect into " +
		"is limit not on order primary table then union unique using when where", reserved | dangling},
	{"collate foreign references returning", reserved | dangling | lacking},
	{"default isnull notnull", reserved},
	{"false null true", reserved | constant},
	{"by index offset", noAlias | dangling},
	{"asc cross desc inner left natural outer", noAlias},
	{"auto_increment autoincrement fetch filter for full generated glob ilike indexed lateral match " +
		"over regexp right window", noAlias | lacking},
	{"trigger view", lacking},
	{"after btree cast committed first fuzzy hash if isolation key last level log nulls of only " +
		"optimistic page pages partition plan power query read records repeatable serializable " +
		"snapshot to torn uncommitted val value work write", 0},
})

// listKeywords gives each word of each group an entry. Entry 0 is no keyword.
func listKeywords(groups []keyword) (list [256]keyword) {
	n := 1
	for _, group := range groups {
		for word := range strings.FieldsSeq(group.text) {
			list[n] = keyword{word, group.role}
			n++
		}
	}
	return list
}

// keywordTable is an open-addressed hash table of indexes into keywords. Unlike
// a map it ignores letter case without copying the word.
var keywordTable = func() (table [2048]uint8) {
	for i, k := range keywords {
		if k.text == "" {
			continue
		}
		slot := hashWord(k.text)
		for table[slot] != 0 {
			slot = (slot + 1) % len(table)
		}
		table[slot] = uint8(i)
	}
	return table
}()

const lowerBit = 'a' - 'A'

func hashWord(word string) int {
	first, middle, last := word[0]|lowerBit, word[len(word)/2]|lowerBit, word[len(word)-1]|lowerBit
	return (int(first)*613 + int(middle)*71 + int(last)*13 + len(word)) % 2048
}

func lookUpKeyword(word string) uint8 {
	for slot := hashWord(word); ; slot = (slot + 1) % len(keywordTable) {
		i := keywordTable[slot]
		if text := keywords[i].text; i == 0 || len(text) == len(word) && (text == word || strings.EqualFold(text, word)) {
			return i
		}
	}
}

// wordsWhere returns the keywords whose role passes the test, sorted.
func wordsWhere(test func(role) bool) []string {
	var words []string
	for _, k := range keywords {
		if k.text != "" && test(k.role) {
			words = append(words, k.text)
		}
	}
	slices.Sort(words)
	return words
}

var (
	verbs       = wordsWhere(func(r role) bool { return r&verb != 0 && r&lacking == 0 })
	clauseWords = wordsWhere(func(r role) bool { return r&(reserved|noAlias) != 0 && r&(verb|lacking) == 0 })
)

// Keywords returns the words of the language in lower case, sorted.
func Keywords() []string {
	return wordsWhere(func(r role) bool { return r&lacking == 0 })
}

// QuoteName returns name as a statement must write it: in double quotes if need be.
func QuoteName(name string) string {
	lex := lexer{src: name, atEOF: true}
	if t := lex.next(); t.kind == tokWord && !t.is(reserved) && t.text(name) == name {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}
