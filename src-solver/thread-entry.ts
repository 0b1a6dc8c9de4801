// What a worker thread runs. Importing a module registers the tasks that it defines.
import "./numerics/dense/products.ts";
import "./numerics/ldl/factor.ts";
import "./numerics/ldl/solve.ts";
import "./numerics/sparse/vector-products.ts";
import "./structure/assembly.ts";
import "./tanks/pressure-elements.ts";
import { serveTasks } from "./numerics/threads/pool.ts";

serveTasks();
