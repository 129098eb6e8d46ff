package parser

import (
	"bytes"
	"fmt"
	"testing"
)

func insertScript(rows int) []byte {
	var script []byte
	for i := range rows {
		script = fmt.Appendf(script, "insert into t values (%d, %d, 'name %07d');\n", i, i%1000, i)
	}
	return script
}

func BenchmarkInsertScript(b *testing.B) {
	script := NewScript(bytes.NewReader(insertScript(b.N)))
	b.ReportAllocs()
	b.ResetTimer()
	for range b.N {
		if st, err := script.Next(); err != nil || st.Err != nil {
			b.Fatal(err, st.Err)
		}
	}
}
