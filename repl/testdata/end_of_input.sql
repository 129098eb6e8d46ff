create btree table t
insert 1 10 into t
insert 2 20 into t
insert 3 30 into t
a: begin
a: update t 1 11
b: begin
b: update t 2 22
b: update t 1 12
b: commit
c: update t 2 23
