import logging

from tornado.websocket import WebSocketClosedError

from dashboard.hosting.logs import is_not_a_departure


def test_only_a_visitors_departure_is_left_out_of_the_log():
    errors = [None, ValueError(), WebSocketClosedError()]
    records = [logging.makeLogRecord({"exc_info": e and (type(e), e, None)}) for e in errors]
    assert list(map(is_not_a_departure, records)) == [True, True, False]
