-- One partition only.
create btree table t order 4
.disk t
insert into t values (1, 10), (2, 20), (3, 30), (4, 40);
flush page 3
begin
update t 1 11
delete 2 from t
insert 5 50 into t
.disk t
.page 3
insert into t values (6, 60), (7, 70);
pretty from t
.buffer
.page 3
.page 1
-- A new leaf reaches the disk before its parent, so two keys are there twice.
flush page 4
.disk t
crash
-- The catalog's page was never written either. Only the log knows the table.
.disk t
.page 4
.page 5
.partitions
pretty from t
-- A table is not shown the rows of one that had its pages before.
checkpoint
drop table t
create hash table h order 2
.disk h
insert into h values (1, 1), (2, 2), (3, 3), (4, 4), (5, 5), (6, 6);
pretty from h
.page 3
.page 4
.page 5
create table pets (id integer primary key, name text unique, age integer);
insert into pets values (1, 'Rex', 3), (2, 'Tom', null);
.disk pets
pretty from pets_name_key
.disk pest
pretty from t
.page 0
.page 99
.page 3 1
.page three
