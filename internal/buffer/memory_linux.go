package buffer

import "syscall"

// preferHugePages spares the processor a walk of its page tables at almost
// every visit to a frame. It is only a hint.
func preferHugePages(memory []byte) { _ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE) }
