package parser

import "strings"

// Suggest returns the candidate that word is most likely a misspelling of, or "".
func Suggest(word string, candidates []string) string {
	if len(word) > 5 {
		return nearest(word, candidates, 2)
	}
	return nearest(word, candidates, 1)
}

// nearest returns the first of the candidates that are the fewest edits from
// word, if that is no more than limit.
func nearest(word string, candidates []string, limit int) string {
	const longestWord = 200
	if len(word) < 2 || len(word) > longestWord {
		return ""
	}
	word = strings.ToLower(word)
	best := ""
	for _, candidate := range candidates {
		if len(candidate) > len(word)+limit || len(word) > len(candidate)+limit {
			continue
		}
		if d := editDistance(word, strings.ToLower(candidate)); d <= limit {
			best, limit = candidate, d-1
		}
	}
	return best
}

// editDistance counts the insertions, deletions, replacements and swaps of
// neighbours that turn a into b.
func editDistance(a, b string) int {
	width := len(b) + 1
	cells := make([]int, 3*width)
	older, above, row := cells[:width], cells[width:2*width], cells[2*width:]
	for j := range above {
		above[j] = j
	}
	for i := 1; i <= len(a); i++ {
		row[0] = i
		for j := 1; j <= len(b); j++ {
			row[j] = min(above[j], row[j-1], above[j-1]) + 1
			if a[i-1] == b[j-1] {
				row[j] = above[j-1]
			} else if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
		older, above, row = above, row, older
	}
	return above[len(b)]
}
