create btree table t
insert 1 10 into t
insert 2 20 into t
insert 3 30 into t
.print The only holder of S gets X at once, though another client is queued for X.
a: begin
a: find 1 from t
b: update t 1 12
a: update t 1 11
a: commit
.print Two holders of S ask for X: the younger is the victim, and the other's commit lasts.
a: begin
b: begin
a: find 1 from t
b: find 1 from t
a: update t 1 13
b: update t 1 14
b: find 1 from t
b: commit
a: commit
crash power
find 1 from t
