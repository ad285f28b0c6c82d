"""A browser tab without the browser: it speaks Streamlit's protocol over a WebSocket, as the page would."""

import json
import time

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg


class SimulatedUser:
    def __init__(self, socket):
        self.socket = socket
        self.times, self.errors = [], []
        self.player = None
        self._widgets, self._cache = {}, {}

    async def load(self, query=""):
        await self._rerun(lambda state: setattr(state, "query_string", query))

    async def pick(self, sample_name):
        await self._rerun(
            lambda state: state.widget_states.widgets.add(id=self._widgets["picker"], string_value=sample_name)
        )

    async def ask(self, **request):
        """What the player sends when it leaves its window of frames, or reports its cursor."""
        request |= {"id": str(len(self.times)), "visit": self.player["visit"]}

        def fill(state):
            state.fragment_id = self._widgets["fragment"]
            state.widget_states.widgets.add(id=self._widgets["player"], json_value=json.dumps({"request": request}))

        await self._rerun(fill)
        if self.player["reply"].get("id") != request["id"] or "message" in self.player["reply"]:
            self.errors.append(f"{request} got {self.player['reply']}")

    async def _rerun(self, fill):
        message, started = BackMsg(), time.perf_counter()
        fill(message.rerun_script)
        message.rerun_script.cached_message_hashes.extend(self._cache)
        await self.socket.send(message.SerializeToString())
        while True:
            reply = ForwardMsg.FromString(await self.socket.recv())
            if reply.ref_hash:
                reply = self._cache[reply.ref_hash]
            elif reply.metadata.cacheable:
                self._cache[reply.hash] = reply
            if reply.HasField("delta"):
                self._see(reply.delta)
            elif reply.HasField("script_finished") and reply.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                self.times.append(time.perf_counter() - started)
                return

    def _see(self, delta):
        element = delta.new_element
        if element.HasField("exception"):
            self.errors.append(element.exception.message)
        elif element.HasField("selectbox"):
            self._widgets["picker"] = element.selectbox.id
        elif element.HasField("bidi_component") and element.bidi_component.id.endswith("-player"):
            self.player = json.loads(element.bidi_component.json)
            self._widgets |= {"player": element.bidi_component.id, "fragment": delta.fragment_id}
