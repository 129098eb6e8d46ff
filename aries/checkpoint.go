package aries

// A Checkpoint is the state that analysis would otherwise have to work out by
// reading the log from its first record.
type Checkpoint struct {
	Begin      LSN   // its begin record: the moment that the tables describe
	LastTxn    TxnID // the highest transaction number logged so far
	Txns       []Txn
	DirtyPages []DirtyPage
}
