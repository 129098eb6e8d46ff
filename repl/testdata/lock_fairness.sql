create btree table t
insert 1 10 into t
insert 2 20 into t
insert 3 30 into t
.print Readers that arrive behind a writer go after it, in order.
a: begin
a: find 1 from t
w: update t 1 11
r2: find 1 from t
r1: find 1 from t
a: commit
.print A scan waits for an uncommitted change, and never sees it.
a: begin
a: update t 2 0
b: select from t
b: find 3 from t
b: nonsense
a: abort
