.mode list
create table t (id integer primary key, tag text, n integer);
create index by_tag on t (tag);
insert into t values (1, 'x', 10), (2, 'y', 20), (3, 'y', 30);
.print A snapshot sees its own writes and no later ones, by key, by scan and by index.
w: begin
w: update t set tag = 'y' where id = 1;
a: begin isolation level snapshot
w: delete from t where id = 2;
w: insert into t values (4, 'y', 40);
w: commit
a: insert into t values (5, 'y', 50);
a: select * from t where id = 2;
a: select id from t;
a: select id from t where tag = 'y';
.print The first committer wins.
a: update t set n = 0 where id = 1;
a: select 1;
a: rollback to s
a: rollback
.print At read committed, a writer that waited tests its condition again.
w: begin
w: update t set n = n + 10;
a: set transaction isolation level read committed
a: update t set tag = 'hit' where n in (10, 20, 30, 40);
w: commit
select * from t;
.print Optimistic finds a phantom at commit.
a: begin
a: set transaction isolation level optimistic
a: select count(*) from t where tag = 'z';
a: update t set n = 0 where id = 1;
a: set transaction isolation level snapshot
a: rollback
a: begin isolation level optimistic
a: select count(*) from t where tag = 'z';
a: update t set n = 0 where id = 1;
w: insert into t values (6, 'z', 60);
a: commit
.print Read only never waits, and refuses to write.
w: begin
w: delete from t;
a: begin isolation level serializable read only
a: select count(*) from t;
a: delete from t;
a: rollback
w: rollback
.print A table that is newer than a snapshot cannot be read from it.
a: begin isolation level snapshot
w: drop table t;
w: create table t (id integer primary key);
a: select * from t;
a: commit
