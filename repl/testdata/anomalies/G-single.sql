-- Read skew: a sees one row before b's transfer and the other after it.
-- proof: a: saw|1|50
-- proof: a: saw|2|90
a: begin
b: begin
a: select 'saw', * from stock where id = 1;
b: update stock set qty = qty - 20 where id = 1;
b: update stock set qty = qty + 20 where id = 2;
b: commit
a: select 'saw', * from stock where id = 2;
a: commit
