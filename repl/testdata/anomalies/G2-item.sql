-- Write skew: each checks both rows and empties a different one, and both commit.
-- proof: committed|2
a: begin
b: begin
a: select sum(qty) from stock where id in (1, 2);
b: select sum(qty) from stock where id in (1, 2);
a: update stock set qty = 0 where id = 1;
b: update stock set qty = 0 where id = 2;
a: insert into done values ('a');
b: insert into done values ('b');
a: commit
b: commit
select 'committed', count(*) from done;
