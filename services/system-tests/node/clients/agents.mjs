import { Agent, OpenAIProvider, Runner, setTracingDisabled, tool } from "@openai/agents";
import { api, connection, model, prompt, report, weather, withTool } from "./turn.mjs";

// Traces would go to OpenAI.
setTracingDisabled(true);

const runner = new Runner({
  modelProvider: new OpenAIProvider({ ...connection, useResponses: api === "responses" }),
  tracingDisabled: true,
});
const agent = new Agent({ name: "Forecaster", model, tools: withTool ? [tool(weather)] : [] });
const result = await runner.run(agent, prompt, { stream: true });

let text = "";
for await (const delta of result.toTextStream()) {
  text += delta;
}
await result.completed;
report(text);
