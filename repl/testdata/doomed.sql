-- A script never commits half of a transaction.
create btree table t
begin
insert 1 10 into t
insert 2 20 onto t
insert 3 30 into t
commit
select from t

begin
insert 1 10 into t
savepoint s
insert 1 11 into t
find 1 from t
rollback to s
insert 2 20 into t
commit

begin
begin
rollback

begin
delete 1 from t
select from t
