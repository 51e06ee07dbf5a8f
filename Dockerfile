FROM python:3.13-slim AS build
COPY . /source
RUN python -m venv /opt/planner \
    && /opt/planner/bin/pip install --no-cache-dir --only-binary :all: \
        --constraint /source/constraints.txt "/source[parquet]"

FROM python:3.13-slim
COPY --from=build /opt/planner /opt/planner
RUN useradd --uid 10001 --create-home planner
USER 10001
WORKDIR /home/planner

# Numba keeps compiled code for one kind of processor; this kind runs wherever the image does.
ENV PATH=/opt/planner/bin:$PATH \
    NUMBA_CPU_NAME=generic \
    NUMBA_CACHE_DIR=/home/planner/kernels \
    AMAZON_PLANNER_CACHE=/home/planner/cache \
    AMAZON_PLANNER_ADDRESS=0.0.0.0 \
    AMAZON_PLANNER_PORT=5006 \
    AMAZON_PLANNER_PROCESSES=2 \
    AMAZON_PLANNER_STAN=off

# Compile the solvers and fill the cache, so that no visitor waits for either.
RUN python -c "from amazon_planner.dashboard.shell.startup import warm_up; warm_up()" \
    && amazon-planner solve --today --transfer 15 --transfer-start 2030 --xi 1 \
    && amazon-planner offers \
    && amazon-planner build-cache

EXPOSE 5006
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s \
    CMD ["python", "-m", "amazon_planner.dashboard.hosting.probe"]
CMD ["amazon-planner", "serve"]
