insrt 1 2 into t
frobnicate
where a = 1
insert 1 into t
insert 1 alice into t
insert 1 2 inot t
insert 1 -'a' into t
insert 9223372036854775808 1 into t
insert -9223372036854775809 1 into t
insert 1 x'0' into t
insert 1 ‘a’ into t
insert −1 2 into t
insert 1 2 into t # why
insert 1 2 into t insert 3 4 into t
insert ? 2 into t
find 1 from 'a'
update t 1
create btree table t order 0
create table t
;
crash after many records
crash powr
flush
backup to dir
begin isolation level chaos
begin read only read write
set sync
a:
select from t where key = 1
select * form t;
select a form t;
select * from t wher a = 1;
select * from t order a;
select a, from t;
select (1 + 2;
select 1 +;
select * from order;
select 2x;
select a between 1;
select a escape 'x';
select case when a then b;
select (1, 2);
select "";
insert into t values (1), (1, 2);
insert into t valeus (1);
create tabel t (a int);
create table t (a int primary key, b int primary key);
create table t (a int,);
explain begin;
create view v as select 1;
drop trigger g;
create temp table t (a);
create table t (a int references u (a));
create table t (a int, foreign key (a) references u (a));
create table t (a integer primary key autoincrement);
create table t (a text collate nocase);
create table t (a int) without rowid;
create index i on t (a) where a > 1;
select sum(a) over () from t;
with x as (select 1) select * from x;
alter table t add b int;
insert into t values (1) on conflict do nothing;
insert or replace into t values (1);
replace into t values (1);
delete from t returning a;
delete from t limit 1;
select * from a right join b on 1;
select * from a full outer join b on 1;
select * from t where a not glob 'x';
select * from t where a > all (select 1);
select * from t where a = any (select 1);
select * from t for update;
pragma foreign_keys = on;
select 1;
select 'never closed;
select 2;
