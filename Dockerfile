FROM python:3.11-slim

RUN --mount=type=bind,target=/source \
    pip install --no-cache-dir --constraint /source/requirements.txt /source

RUN useradd --uid 10001 --create-home teambuilder \
    && install --directory --owner teambuilder --mode 700 /data
USER teambuilder
WORKDIR /data
ENV TEAMBUILDER_DATA=/data \
    NUMBA_CACHE_DIR=/home/teambuilder/compiled \
    PYTHONUNBUFFERED=1

RUN python -m teambuilder.operations.warming

EXPOSE 8000
CMD ["teambuilder", "web", "--host", "0.0.0.0"]
