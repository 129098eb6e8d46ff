-- One partition only.
.log
create btree table t order 4
insert 1 10 into t
begin
update t 1 11
insert 'a key' 'a value, with <brackets> and # and a length that no line of eighty columns could hold' into t
.log
flush log
abort
.log 5
-- A split has a line for each page.
begin
insert 2 20 into t; insert 3 30 into t; insert 4 40 into t; insert 5 50 into t
checkpoint fuzzy
.log 4
update t 5 51
crash torn
.log 2
.txns
.locks
.waits
.buffer
recover
.log 3
.log 0
.log many
