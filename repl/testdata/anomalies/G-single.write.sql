-- Read skew in a delete: a reads before b's transfer, deletes after it, and commits.
-- proof: a: saw|1|50
-- proof: end|2|90
-- proof: committed|1
a: begin
b: begin
a: select 'saw', * from stock where id = 1;
b: update stock set qty = qty - 20 where id = 1;
b: update stock set qty = qty + 20 where id = 2;
b: commit
a: delete from stock where qty = 70;
a: insert into done values ('a');
a: commit
select 'end', * from stock;
select 'committed', count(*) from done;
