import edu.mit.csail.sdg.alloy4.A4Reporter;
import edu.mit.csail.sdg.alloy4.Err;
import edu.mit.csail.sdg.alloy4.ErrorFatal;
import edu.mit.csail.sdg.ast.Command;
import edu.mit.csail.sdg.ast.ExprVar;
import edu.mit.csail.sdg.ast.Func;
import edu.mit.csail.sdg.ast.Sig;
import edu.mit.csail.sdg.parser.CompModule;
import edu.mit.csail.sdg.parser.CompUtil;
import edu.mit.csail.sdg.translator.A4Options;
import edu.mit.csail.sdg.translator.A4Solution;
import edu.mit.csail.sdg.translator.A4Tuple;
import edu.mit.csail.sdg.translator.A4TupleSet;
import edu.mit.csail.sdg.translator.TranslateAlloyToKodkod;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.StringJoiner;
import kodkod.engine.satlab.SATFactory;

/**
 * Runs the Alloy Analyzer for reach-compare, one tab-separated request to a line of standard input.
 * Each reply line starts with a marker, because the native solvers write to standard output too.
 */
public final class Driver {
    private static final double PROGRESS_SECONDS = 0.25;

    /** A negative scope or number of steps keeps the command's own. */
    private record Request(
            String file, int command, int scope, String solver, long limit, double seconds,
            boolean forbidsOverflow, boolean showsInstances, int skolemDepth, int symmetry, int steps) {
        static Request parse(String line) {
            String[] parts = line.split("\t");
            return new Request(
                    parts[0], Integer.parseInt(parts[1]), Integer.parseInt(parts[2]), parts[3],
                    Long.parseLong(parts[4]), Double.parseDouble(parts[5]),
                    Boolean.parseBoolean(parts[6]), Boolean.parseBoolean(parts[7]),
                    Integer.parseInt(parts[8]), Integer.parseInt(parts[9]), Integer.parseInt(parts[10]));
        }
    }

    private Driver() {}

    public static void main(String[] arguments) throws IOException {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        reply("ready", "");
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            try {
                reply(enumerate(Request.parse(line)) ? "complete" : "stopped", "");
            } catch (ErrorFatal error) {
                reply("crashed", error.msg + " " + error.getCause());
            } catch (Err error) {
                reply("refused", error.msg);
            } catch (RuntimeException | Error error) {
                reply("crashed", error.toString());
            }
        }
    }

    /** Returns whether every instance was found. The clock starts after parsing. */
    private static boolean enumerate(Request request) {
        CompModule module = CompUtil.parseEverything_fromFile(A4Reporter.NOP, null, request.file());
        Command command = adjusted(module.getAllCommands().get(request.command()), request.scope(), request.steps());
        A4Options options = new A4Options();
        options.solver = SATFactory.get(request.solver());
        options.symmetry = request.symmetry();
        options.noOverflow = request.forbidsOverflow();
        options.skolemDepth = request.skolemDepth();
        reply("progress", "0\t0");

        long start = System.nanoTime();
        A4Solution solution =
                TranslateAlloyToKodkod.execute_command(A4Reporter.NOP, module.getAllReachableSigs(), command, options);
        long found = 0;
        double reported = 0;
        while (true) {
            boolean isComplete = !solution.satisfiable();
            found += isComplete ? 0 : 1;
            double seconds = (System.nanoTime() - start) / 1e9;
            if (!isComplete && request.showsInstances()) {
                reply("instance", describe(module, command, solution));
            }
            boolean isLast = isComplete || found == request.limit() || seconds > request.seconds();
            if (isLast || found == 1 || seconds > reported + PROGRESS_SECONDS) {
                reply("progress", found + "\t" + seconds);
                reported = seconds;
            }
            if (isLast) {
                return isComplete;
            }
            solution = solution.next();
        }
    }

    /** The command at another scope, and without its `expect`, since `expect 1` turns symmetry breaking off. */
    private static Command adjusted(Command old, int scope, int steps) {
        return new Command(
                old.pos, old.nameExpr, old.label, old.check, scope < 0 ? old.overall : scope, old.bitwidth,
                old.maxseq, steps < 0 ? old.minprefix : 1, steps < 0 ? old.maxprefix : steps, -1, old.scope,
                old.additionalExactScopes, old.commandKeyword, old.formula, old.parent);
    }

    /** The size, then `name=tuples` for each signature, field and parameter, with tabs between them. */
    private static String describe(CompModule module, Command command, A4Solution solution) {
        StringJoiner values = new StringJoiner("\t", "\t", "").setEmptyValue("");
        int size = 0;
        for (Sig sig : module.getAllReachableSigs()) {
            if (!sig.builtin && sig.isMeta == null) {
                A4TupleSet atoms = solution.eval(sig);
                size = sig.isTopLevel() ? Math.max(size, atoms.size()) : size;
                values.add(sig.label + "=" + tuples(atoms));
                for (Sig.Field field : sig.getFields()) {
                    values.add(sig.label + "." + field.label + "=" + tuples(solution.eval(field)));
                }
            }
        }
        List<ExprVar> parameters = parameters(module, command);
        for (int index = 0; index < parameters.size(); index++) {
            String skolem = "$" + command.label + "_" + parameters.get(index).label;
            values.add("parameter " + index + "=" + tuples(witness(solution, skolem)));
        }
        return size + values.toString();
    }

    private static List<ExprVar> parameters(CompModule module, Command command) {
        for (Func function : module.getAllFunc()) {
            if (!command.check && function.label.equals("this/" + command.label)) {
                return function.params();
            }
        }
        return List.of();
    }

    private static A4TupleSet witness(A4Solution solution, String name) {
        for (ExprVar skolem : solution.getAllSkolems()) {
            if (skolem.label.equals(name)) {
                return (A4TupleSet) solution.eval(skolem);
            }
        }
        throw new IllegalStateException("the instance has no value for " + name);
    }

    private static String tuples(A4TupleSet value) {
        StringJoiner tuples = new StringJoiner(",");
        for (A4Tuple tuple : value) {
            StringJoiner atoms = new StringJoiner(" ");
            for (int column = 0; column < tuple.arity(); column++) {
                atoms.add(tuple.atom(column));
            }
            tuples.add(atoms.toString());
        }
        return tuples.toString();
    }

    private static void reply(String kind, String text) {
        System.out.print("\n@" + kind + "\t" + text.replace('\n', ' ').replace('\r', ' ') + "\n");
        System.out.flush();
    }
}
