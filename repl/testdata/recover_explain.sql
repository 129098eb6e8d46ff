-- One partition only.
create btree table t
insert 1 10 into t
checkpoint
a: begin
a: update t 1 11
flush pages
insert 2 20 into t
b: begin
b: insert 3 30 into t
crash
crash after 1 records
recover explain
recover explain
select from t
crash
recover
