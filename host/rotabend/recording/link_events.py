"""What became of the link to the board, as events of the log."""

from rotabend.campaign.events import Event
from rotabend.campaign.phrases import Phrase
from rotabend.device.board import BoardBack, LinkNews, PortLost
from rotabend.device.protocol import PROGRAM, PROTOCOL_VERSION


def link_event(news: LinkNews) -> Phrase:
    if isinstance(news, PortLost):
        return Phrase(Event.PORT_LOST, error=news.error)
    if isinstance(news, BoardBack):
        return Phrase(Event.BOARD_BACK, board=news.board, port=news.port)
    if news.program != PROGRAM:
        return Phrase(Event.OTHER_FIRMWARE, port=news.port, other=news.program)
    if news.protocol != str(PROTOCOL_VERSION):
        return Phrase(Event.OTHER_PROTOCOL, port=news.port, other=news.protocol, ours=str(PROTOCOL_VERSION))
    return Phrase(Event.OTHER_BOARD, port=news.port, other=news.board, board=news.expected)
