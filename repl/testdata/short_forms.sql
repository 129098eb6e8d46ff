create btree table t order 4
create hash table 2nd
insert 10 100 into t
insert -3 'minus' into t
insert 'ada' 2.5 into t
insert 7 null into t
insert 100 10 into 2nd
insert 10 1 into t
update t 10 200
update t 11 200
delete 7 from t
delete 7 from t
find 10 from t
find 11 from t
select from t
join t key on 2nd val
lock t 10
.tables
.schema
.schema tt
drop table 2nd
.check
