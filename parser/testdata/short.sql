create btree table t
CREATE HASH TABLE 2pc order 4
create btree table 7
create btree table 8
insert 10 100 into t
insert -5 -2.5 into 7
insert +5 010 into 8
insert 'key' null into "My Table"
insert -9223372036854775808 x'00ff' into t
insert 1 true into t
update t 10 200
update 2pc -1 'x'
delete 10 from t
find 'a' from t
select from t
drop table 2pc
join t1 key on t2 val
join t1 value on t2 key
pretty from t
lock t 10
begin
begin transaction isolation level read committed read only
start transaction isolation level repeatable read, read write
transaction begin
set transaction isolation level optimistic
commit; end; transaction commit; commit work
abort; rollback; transaction abort
savepoint S; rollback to s; rollback to savepoint s; release savepoint s; release savepoint
checkpoint; checkpoint fuzzy
backup to 'a dir'
flush log; flush pages; flush page 3; flush page 4 partition 1
crash; crash power; crash torn; crash after 2 records; crash after 1 record
recover; recover explain
set deadlock wait-die
set lock_timeout = 500ms
set version_memory to 64 MiB
set steal on
set idle_timeout '1.5s'
show sync; show; show transaction; show transaction '0193f6c2'; show transaction isolation level
show partition of t -10
A: begin
t2:update t 1 11; commit
a: .txns
.import 'my; file.csv' t -- a comment
.print it's -- here; .LOG 5
help
help insert
exit
