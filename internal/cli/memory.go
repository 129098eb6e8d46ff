package cli

import (
	"os"
	"runtime/debug"
	"time"
)

// collectSooner keeps garbage to a fraction of the buffer pool, which is most of
// the heap. By default Go would let as much again gather. A short run is spared
// the extra collections.
func collectSooner() {
	if os.Getenv("GOGC") == "" {
		time.AfterFunc(200*time.Millisecond, func() { debug.SetGCPercent(30) })
	}
}
