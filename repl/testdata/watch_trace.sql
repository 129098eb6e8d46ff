-- One partition only.
create btree table t
.trace on
.trace
insert 1 10 into t
a: begin
a: update t 1 11
b: find 1 from t
flush page 3
a: abort
crash
-- The trace outlives a crash.
checkpoint
.trace off
insert 2 20 into t
.trace maybe
