-- One partition only.
create btree table t
insert 1 10 into t
insert 2 20 into t
insert 3 30 into t
begin
crash after 3 records
update t 1 11
update t 2 21
update t 3 31
commit
select from t
begin
update t 1 12
update t 2 22
crash
crash after 1 records
recover
recover
select from t
