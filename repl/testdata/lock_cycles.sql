create btree table t
insert 1 10 into t
insert 2 20 into t
insert 3 30 into t
.print A cycle through three clients.
a: begin
b: begin
c: begin
a: lock t 1
b: lock t 2
c: lock t 3
c: lock t 1
b: lock t 3
a: lock t 2
b: commit
a: commit
c: rollback
.print A cycle through a place in a queue. When the victim leaves the queue, the reader behind it goes on.
a: begin
c: begin
b: begin
a: find 1 from t
c: update t 2 21
b: update t 1 11
c: find 1 from t
a: find 2 from t
c: commit
a: commit
b: rollback
