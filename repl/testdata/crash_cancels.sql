create btree table t
insert 1 10 into t
insert 2 20 into t
insert 3 30 into t
a: begin
a: update t 1 11
b: update t 1 12
b: insert 4 40 into t
crash
.stats
select from t
a: commit
b: insert 5 50 into t
