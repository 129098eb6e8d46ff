create btree table t
insert 1 10 into t
insert 2 20 into t
insert 3 30 into t
.print A lock that comes in time is no timeout.
a: begin
a: find 1 from t
b: set lock_timeout 1h
b: update t 1 12
a: commit
.print At the end of input none can come. The reader queued behind b is then reconsidered.
a: begin
a: find 1 from t
b: update t 1 13
c: find 1 from t
